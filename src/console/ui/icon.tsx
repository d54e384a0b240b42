import type { VNode } from 'preact';

const circle = 'M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0';

const paths = {
  rules: 'M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1',
  eye: 'M2 12c2.5-4.5 6-7 10-7s7.5 2.5 10 7c-2.5 4.5-6 7-10 7s-7.5-2.5-10-7zM9 12a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  grid: 'M4 4h16v16H4zM4 9.5h16M4 15h16M10 4v16',
  user: 'M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4.5 20c1-3.5 4-5 7.5-5s6.5 1.5 7.5 5',
  group:
    'M5.5 9a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0M2.5 20c1-3 3.5-4.5 6.5-4.5s5.5 1.5 6.5 4.5M16 5.8a3.5 3.5 0 0 1 0 6.4M18 16c1.7.7 2.9 2 3.5 4',
  key: 'M3 16a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0M11 13l9-9M16.5 7.5l3 3',
  server: 'M4 4h16v7H4zM4 13h16v7H4zM7.5 7.5h.5M7.5 16.5h.5',
  shield: 'M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6z',
  folder: 'M3 6h6l2 2.5h10V19H3z',
  clock: `${circle}M12 7v5l3 2`,
  ban: `${circle}M5.7 5.7l12.6 12.6`,
  info: `${circle}M12 11v5M12 8v.1`,
  pulse: 'M3 12h4l3-7 4 14 3-7h4',
  archive: 'M3 5h18v4H3zM5 9v10h14V9M10 13h4',
  plus: 'M12 5v14M5 12h14',
  close: 'M6 6l12 12M18 6L6 18',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  edit: 'M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  grip: 'M9 6v.5M9 12v.5M9 18v.5M15 6v.5M15 12v.5M15 18v.5',
  warning: 'M12 4l9.5 16h-19zM12 10v4.5M12 17.4v.1',
  search: 'M4 11a7 7 0 1 0 14 0a7 7 0 1 0-14 0M16 16l4.5 4.5',
  up: 'M6 15l6-6 6 6',
  down: 'M6 9l6 6 6-6',
  left: 'M15 6l-6 6 6 6',
  right: 'M9 6l6 6-6 6',
  refresh: 'M20 12a8 8 0 1 1-2.5-5.8L20 8.5M20 3.5v5h-5',
  undo: 'M9 5L4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3',
  polygon: 'M5 8l11-4 4 11-9 6-7-5z',
  box: 'M4 6h16v12H4z',
  pointer: 'M6 3l13 9-6 1.5L10 20z',
  text: 'M8 7l-5 5 5 5M16 7l5 5-5 5',
  upload: 'M12 16V4M7 9l5-5 5 5M4 20h16',
  download: 'M12 4v12M7 11l5 5 5-5M4 20h16',
  moon: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z',
  sun: 'M8 12a4 4 0 1 0 8 0a4 4 0 1 0-8 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5',
  leave: 'M10 4H4v16h6M10 12h11M17 8l4 4-4 4',
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { readonly name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}

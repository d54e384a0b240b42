import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { classes } from './format.js';

interface PageProps {
  readonly title: string;
  readonly lead?: ComponentChildren;
  readonly actions?: ComponentChildren;
  /** Takes the window's height, and scrolls inside. */
  readonly fills?: boolean;
  readonly children: ComponentChildren;
}

export function Page({ title, lead, actions, fills, children }: PageProps): VNode {
  useEffect(() => void (document.title = `${title} · Fenceline`), [title]);
  return (
    <div class={classes('page', fills && 'fills')}>
      <header class="page-head">
        <div>
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        <div class="row">{actions}</div>
      </header>
      {children}
    </div>
  );
}

export function Card({ title, lead, actions, children }: Omit<PageProps, 'fills'>): VNode {
  return (
    <section class="card stack" aria-label={title}>
      <header class="card-head">
        <div>
          <h2>{title}</h2>
          {lead && <p class="hint">{lead}</p>}
        </div>
        {actions}
      </header>
      {children}
    </section>
  );
}

/** Names with their values. One without a value is left out. */
export function Facts({
  facts,
}: {
  readonly facts: readonly (readonly [string, ComponentChildren])[];
}): VNode {
  return (
    <dl class="facts">
      {facts.map(([name, value]) =>
        value || value === 0 ? (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ) : null,
      )}
    </dl>
  );
}

import { Cell } from './cell.js';

const storageKey = 'fenceline-theme';
const systemDark = matchMedia('(prefers-color-scheme: dark)');

export const isDark = new Cell(false);

function apply(): void {
  const chosen = localStorage.getItem(storageKey);
  isDark.set(chosen ? chosen === 'dark' : systemDark.matches);
  document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light';
}

/** Choosing the system's theme goes back to following the system. */
export function toggleTheme(): void {
  if (isDark.value !== systemDark.matches) localStorage.removeItem(storageKey);
  else localStorage.setItem(storageKey, isDark.value ? 'light' : 'dark');
  apply();
}

systemDark.addEventListener('change', apply);
apply();

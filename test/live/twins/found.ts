import { readFileSync, writeFileSync } from 'node:fs';
import type { Trial } from './twins.js';

const file = new URL('found.json', import.meta.url);

/** The shrunk trials that have leaked, by what they showed. Each is a test. */
export const found = (): Record<string, Trial> => JSON.parse(readFileSync(file, 'utf8'));

export function keep(name: string, trial: Trial): void {
  writeFileSync(file, `${JSON.stringify({ ...found(), [name]: trial }, null, 2)}\n`);
}

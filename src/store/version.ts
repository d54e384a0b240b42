import { createHash } from 'node:crypto';
import type { Placed } from './model.js';

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Changes with a rule's content, and not with its priority. Fit for an ETag. */
export function versionOf(rule: Placed<object>): string {
  const content = JSON.stringify({ ...rule, priority: undefined }, sortKeys);
  return createHash('sha256').update(content).digest('base64url').slice(0, 22);
}

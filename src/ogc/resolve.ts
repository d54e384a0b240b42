import type { Layer, Published } from '../catalog/model.js';
import type { Action, Decision } from '../policy/model.js';
import type { OgcContext } from './model.js';
import { Challenge } from './refusal.js';

export interface Resolved<T extends Published = Published> {
  readonly published: T;
  readonly decision: Decision;
}

export interface Lookup<T extends Published> {
  readonly action: Action;
  /** CHALLENGE mode serves the metadata of a denied layer, and never its data. */
  readonly wants: 'data' | 'metadata';
  /** What the service can serve; the rest counts as absent. */
  readonly accepts: (published: Published) => published is T;
}

export const isLayer = (published: Published): published is Layer => published.kind === 'layer';
export const isPublished = (_published: Published): _published is Published => true;

/**
 * Resolves a name and decides it. Returns `undefined` for an absent name and a hidden one alike, so
 * that no caller can answer them differently.
 * @throws Challenge where the catalog mode asks for a login.
 */
export async function resolveName<T extends Published>(
  name: string,
  { action, wants, accepts }: Lookup<T>,
  context: OgcContext,
): Promise<Resolved<T> | undefined> {
  for (const published of context.catalog.candidates(name, context.scope)) {
    if (!accepts(published)) continue;
    const decision = await context.access.decide(action, published);
    if (decision.readable || (wants === 'metadata' && isListed(decision))) return { published, decision };
    if (decision.mode !== 'HIDE') throw new Challenge(`${published.qualifiedName} is denied`);
  }
  context.noteMiss();
  return undefined;
}

/** Whether capabilities list it. */
export function isListed(decision: Decision): boolean {
  return decision.readable || decision.mode === 'CHALLENGE';
}

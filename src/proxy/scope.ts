import type { Published, Scope } from '../catalog/model.js';
import type { OgcContext } from '../ogc/model.js';
import { Challenge } from '../ogc/refusal.js';
import { isPublished, resolveName } from '../ogc/resolve.js';
import type { Action } from '../policy/model.js';
import { notFound } from './route.js';

const isGlobalGroup = (published: Published): published is Published =>
  published.kind === 'group' && published.workspace === undefined;

/** Resolves the names before the endpoint of a virtual service. A hidden one gets the 404 of an absent one. */
export async function resolveScope(
  names: readonly string[],
  action: Action,
  context: OgcContext,
): Promise<Scope> {
  const [first, second] = names;
  if (first === undefined) return {};

  if (await isOpenWorkspace(first, action, context)) {
    if (second === undefined) return { workspace: first };
    const lookup = { action, wants: 'metadata', accepts: isPublished } as const;
    const resolved = await resolveName(`${first}:${second}`, lookup, context);
    if (resolved) return { workspace: first, published: resolved.published };
  } else if (second === undefined) {
    const resolved = await resolveName(first, { action, wants: 'metadata', accepts: isGlobalGroup }, context);
    if (resolved) return { published: resolved.published };
  }
  context.noteMiss();
  throw notFound();
}

async function isOpenWorkspace(
  name: string,
  action: Action,
  { catalog, access }: OgcContext,
): Promise<boolean> {
  if (!catalog.namespaces.has(name)) return false;
  if (await access.seesWorkspace(action, name)) return true;
  const { mode } = await access.decideAction(action);
  if (mode === 'MIXED') throw new Challenge(`Workspace ${name} is denied`);
  return mode === 'CHALLENGE';
}

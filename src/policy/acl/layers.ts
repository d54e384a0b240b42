import type { Acl, Target } from '../model.js';
import type { Subject } from '../subject.js';
import { type AclAnswer, type AclGrant, allowedByDefault, answerOf, grantOf, prepared } from './grants.js';
import { splitDottedKey } from './keys.js';

type Mode = 'r' | 'w' | 'a';

/** By mode, workspace and layer. A global group stands where a workspace would, as in GeoServer. */
const treeOf = prepared((rules) => {
  const tree = new Map<string | undefined, Map<string, Map<string, AclGrant>>>();
  for (const rule of rules) {
    const parts = splitDottedKey(rule.resource);
    const mode = parts.pop();
    const [workspace = '*', layer = '*'] = parts;
    const workspaces = tree.get(mode) ?? new Map<string, Map<string, AclGrant>>();
    const layers = workspaces.get(workspace) ?? new Map<string, AclGrant>();
    tree.set(mode, workspaces.set(workspace, layers.set(layer, grantOf(rule))));
  }
  return tree;
});

/** The most specific rule, which decides alone. `depth` counts the names in it. */
function closest(acl: Acl, mode: Mode, { workspace, name }: Target): { grant?: AclGrant; depth: number } {
  const workspaces = treeOf(acl.layers).get(mode);
  const layers = workspaces?.get(workspace ?? name);
  const own = workspace === undefined ? undefined : layers?.get(name);
  if (own) return { grant: own, depth: 2 };
  const inherited = layers?.get('*');
  return inherited ? { grant: inherited, depth: 1 } : { grant: workspaces?.get('*')?.get('*'), depth: 0 };
}

/** A container's rule replaces a less specific one of its member, and one container that allows suffices. */
export function mayRead(
  acl: Acl,
  subject: Subject,
  target: Target,
  containersOf: (target: Target) => readonly Target[] = () => [],
): AclAnswer {
  const { grant, depth } = closest(acl, 'r', target);
  const overrides = containersOf(target)
    .filter((group) => closest(acl, 'r', group).depth > depth)
    .map((group) => mayRead(acl, subject, group, containersOf));
  return (
    overrides.find((answer) => answer.allowed) ??
    overrides[0] ??
    (grant ? answerOf(grant, subject) : allowedByDefault)
  );
}

export function mayWrite(acl: Acl, subject: Subject, target: Target): AclAnswer {
  const { grant } = closest(acl, 'w', target);
  return grant ? answerOf(grant, subject) : allowedByDefault;
}

/** With no `a` rule, only administrators administer. */
export function mayAdminister(acl: Acl, subject: Subject, workspace: string): boolean {
  const { grant } = closest(acl, 'a', { kind: 'layer', workspace, name: '*' });
  return grant !== undefined && answerOf(grant, subject).allowed;
}

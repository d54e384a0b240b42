import type { Action, AdminRule, Resource, Rule } from './model.js';
import { holdsOn } from './rules/pattern.js';
import type { Entry, RuleList } from './rules/rule-list.js';
import type { Subject } from './subject.js';

/** The rules that one role's walk reads, in order. `role` is `null` for a caller without roles. */
export interface Path<R> {
  readonly role: string | null;
  readonly entries: readonly Entry<R>[];
}

export function isTileAction({ service, tile }: Action): boolean {
  return tile === true || /^(WMTS|TMS|GWC)$/i.test(service);
}

/** In upper case. A tile request also answers to `GWC`, the name of GeoServer's tile cache. */
export function serviceNames(action: Action): string[] {
  const service = action.service.toUpperCase();
  return isTileAction(action) && service !== 'GWC' ? [service, 'GWC'] : [service];
}

/** The rules that match in any of the caller's walks, in order. */
export function matchingRules<R extends Rule | AdminRule>(
  rules: RuleList<R>,
  subject: Subject,
  resource: Resource,
  action?: Action,
): Entry<R>[] {
  if (subject.address === null) return [];
  const found = rules.find({
    userName: listOf(subject.user),
    roleName: [subject.implicitRole, ...subject.roles],
    instance: [subject.instance],
    address: subject.address,
    service: action ? serviceNames(action) : [],
    request: listOf(action?.request.toUpperCase()),
    subfield: listOf(action?.subfield?.toUpperCase()),
    workspace: listOf(resource.workspace),
    layer: listOf(resource.layer),
  });
  return rules.hasDates ? found.filter(({ pattern }) => holdsOn(pattern, subject.date)) : found;
}

/** Deals the matching rules out to the caller's roles. A rule for none of them goes to all. */
export function pathsOf<R>(matching: readonly Entry<R>[], { roles }: Subject): Path<R>[] {
  if (roles.length < 2) return [{ role: roles[0] ?? null, entries: matching }];
  const paths = roles.map((role) => ({ role, entries: [] as Entry<R>[] }));
  for (const entry of matching) {
    const own = paths[roles.indexOf(entry.pattern.roleName ?? '')];
    if (own) own.entries.push(entry);
    else for (const path of paths) path.entries.push(entry);
  }
  return paths;
}

function listOf(value: string | undefined): string[] {
  return value ? [value] : [];
}

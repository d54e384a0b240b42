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

/** The rules that match, dealt out to the caller's roles. A rule that names none of them goes to all. */
export function pathsOf<R extends Rule | AdminRule>(
  rules: RuleList<R>,
  subject: Subject,
  resource: Resource,
  action?: Action,
): Path<R>[] {
  const paths = (subject.roles.length > 0 ? subject.roles : [null]).map((role) => ({
    role,
    entries: [] as Entry<R>[],
  }));
  let own = 0;
  for (const entry of matchingRules(rules, subject, resource, action)) {
    if (!holdsOn(entry.pattern, subject.date)) continue;
    const { roleName } = entry.pattern;
    if (roleName === undefined || roleName === subject.implicitRole) {
      for (const path of paths) path.entries.push(entry);
    } else {
      // The index yields the roles in the order in which it is given them, so this is nearly always a step or none.
      while (paths[own]?.role !== roleName) own = (own + 1) % paths.length;
      paths[own]?.entries.push(entry);
    }
  }
  for (const path of paths) rules.sort(path.entries);
  return paths;
}

function matchingRules<R extends Rule | AdminRule>(
  rules: RuleList<R>,
  subject: Subject,
  { workspace, layer }: Resource,
  action?: Action,
): Entry<R>[] {
  if (subject.address === null) return [];
  return rules.find({
    userName: subject.user,
    roles: [subject.implicitRole, ...subject.roles],
    instance: subject.instance,
    address: subject.address,
    services: action ? serviceNames(action) : [],
    request: action?.request.toUpperCase(),
    subfield: action?.subfield?.toUpperCase(),
    workspace,
    layer,
  });
}

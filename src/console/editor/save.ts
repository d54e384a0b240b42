import type { CatalogEntry, Place, StoredRule } from '../api/types.js';
import { write } from '../api/write.js';
import { hrefTo } from '../state/route.js';
import { anonymous, anyUser, memberOf, viewAsHref, type Identity } from '../view-as/identity.js';
import { contentOf, hasStrandedLimits, type Draft } from './draft.js';

export interface Placement {
  /** `stay` is the rule's own place, or for a duplicate the one before its original. */
  readonly where: 'stay' | 'first' | 'last' | 'priority';
  readonly priority: string;
}

interface Saving {
  readonly draft: Draft;
  readonly placement: Placement;
  /** The rule to replace. Without a version, whatever it has become. */
  readonly target?: { readonly id: number; readonly version?: string };
  readonly copyOf?: StoredRule;
}

export async function saveRule({ draft, placement, target, copyOf }: Saving): Promise<StoredRule> {
  if (hasStrandedLimits(draft)) {
    throw new Error('Filters, attributes and styles need an ALLOW rule for one layer');
  }
  const body = { rule: contentOf(draft), place: placeOf(placement, copyOf) };
  return target
    ? write('PUT', `rules/${target.id}`, { ...body, ifVersion: target.version })
    : write('POST', 'rules', body);
}

function placeOf({ where, priority }: Placement, copyOf?: StoredRule): Place | undefined {
  if (where === 'stay') return copyOf && { before: copyOf.id };
  if (where !== 'priority') return where;
  if (!/^-?\d+$/.test(priority)) throw new Error('The priority must be a whole number');
  return { priority: Number(priority) };
}

export function listHref(rule: StoredRule): string {
  return hrefTo('rules', { show: rule.id });
}

/** View as, with a caller whom the rule matches beside an anonymous one. */
export function resultHref(rule: StoredRule, layer: CatalogEntry | undefined): string {
  const who = matchedBy(rule);
  const identities = who === anonymous ? [anonymous] : [who, anonymous];
  return viewAsHref({ identities, layer: layer?.qualifiedName, ip: rule.addressRange?.split('/')[0] });
}

function matchedBy({ userName, roleName }: StoredRule): Identity {
  if (userName !== undefined) return { user: userName };
  if (roleName === undefined || roleName === 'ROLE_ANONYMOUS') return anonymous;
  return roleName === 'ROLE_AUTHENTICATED' ? anyUser : memberOf(roleName);
}

import type { Catalog } from '../catalog/model.js';
import type { Config } from '../config/settings.js';
import { Challenge } from '../ogc/refusal.js';
import { mayCallRest } from '../policy/acl/rest.js';
import type { Caller } from '../policy/model.js';
import type { Policy } from '../policy/policy.js';
import { administratorRole } from '../policy/subject.js';
import { notFound, resemblesVirtualService, type PassRoute } from './route.js';

export interface Applicant {
  readonly method: string;
  readonly caller: Caller;
  readonly policy: Policy;
  readonly catalog: Catalog | undefined;
}

/** Throws unless the caller may reach a path that is passed on. */
export function admit(
  config: Pick<Config, 'restPassThrough' | 'webInterface'>,
  route: PassRoute,
  { method, caller, policy, catalog }: Applicant,
): void {
  const [first = ''] = route.segments;
  const mayBeScope = !catalog || catalog.namespaces.has(first) || catalog.groups.has(first);
  if (mayBeScope && resemblesVirtualService(route)) throw notFound();

  if (route.kind === 'rest') {
    if (!config.restPassThrough) throw notFound();
    if (!mayCallRest(policy.acl, caller, method, `/${route.segments.join('/')}`)) {
      throw new Challenge('The rest ACL denies it');
    }
  }
  if (route.kind === 'web') {
    if (config.webInterface === 'off') throw notFound();
    // Its layer preview names every layer, to anyone.
    if (config.webInterface === 'administrators' && !caller.roles.includes(administratorRole)) {
      throw new Challenge('The web interface is for administrators');
    }
  }
}

import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { splitRoles } from '../../policy/acl/keys.js';
import { administratorRole, isImplicitRole } from '../../policy/subject.js';
import type { Snapshot, Store } from '../../store/model.js';
import { remember } from '../../util/maps.js';
import { pace } from '../../util/pace.js';
import { apiRoute } from './route.js';
import { holdsAll, wordsOf } from './search.js';
import { windowQuery } from './shapes/paging.js';

const rolesBySnapshot = new WeakMap<Snapshot, Promise<string[]>>();

/** The stored groups, and the roles that only rules name, as those of a token or of GeoServer are. */
export async function knownRoles(snapshot: Snapshot, filter: string): Promise<string[]> {
  const roles = remember(rolesBySnapshot, snapshot, () => collect(snapshot));
  const words = wordsOf(filter);
  return (await roles).filter((role) => holdsAll([role], words));
}

async function collect({ groups, policy }: Snapshot): Promise<string[]> {
  const roles = new Set(groups.list().map((group) => group.name));
  for (const { rule } of policy.rules.entries()) {
    if (rule.roleName !== undefined) roles.add(rule.roleName);
    await pace();
  }
  for (const rule of [...policy.acl.layers, ...policy.acl.services]) {
    for (const role of splitRoles(rule.roles)) roles.add(role);
  }
  return [...roles]
    .filter((role) => role !== '*' && role !== administratorRole && !isImplicitRole(role))
    .sort();
}

export function roleRoutes(app: FastifyInstance, store: Store): void {
  apiRoute(app, {
    method: 'GET',
    path: '/roles',
    summary: 'List the names of the stored groups, and of the roles that rules name',
    query: windowQuery,
    response: z.object({ matched: z.int(), items: z.array(z.string()) }),
    async handle({ query: { filter, offset, limit } }) {
      const roles = await knownRoles(store.snapshot, filter);
      return { matched: roles.length, items: roles.slice(offset, offset + limit) };
    },
  });
}

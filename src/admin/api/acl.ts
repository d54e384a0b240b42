import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { aclKeyOf } from '../../policy/acl/keys.js';
import { aclKinds, catalogModes, type Acl, type AclKind, type AclRule } from '../../policy/model.js';
import type { Store } from '../../store/model.js';
import { AclSet } from '../acl/edit.js';
import { HttpError } from '../http/errors.js';
import { requireFresh, versionOfValue } from './fresh.js';
import { apiRoute } from './route.js';
import { ifVersion, staleError } from './shapes/paging.js';

const rules = z.array(z.strictObject({ resource: z.string(), roles: z.string() }));
const content = z.strictObject({
  catalogMode: z.enum(catalogModes),
  layers: rules,
  services: rules,
  rest: rules,
});
const response = content.extend({ version: z.string() });

const show = (acl: Acl): object => ({ ...acl, version: versionOfValue(acl) });

export function wholeAclRoutes(app: FastifyInstance, store: Store): void {
  apiRoute(app, {
    method: 'GET',
    path: '/acl',
    summary: "Read all of GeoServer's own rules, and the catalog mode",
    response,
    handle: () => show(store.snapshot.policy.acl),
  });

  apiRoute(app, {
    method: 'PUT',
    path: '/acl',
    summary: "Replace all of GeoServer's own rules, and the catalog mode",
    body: content.extend({ ifVersion }),
    response,
    errors: { ...staleError, 422: 'A name is invalid, or given twice' },
    handle: ({ body, actor }) =>
      store.write(actor, (tx) => {
        requireFresh('The ACL', versionOfValue(tx.acl), body.ifVersion);
        let acl: Acl = { ...tx.acl, catalogMode: body.catalogMode };
        for (const kind of aclKinds) acl = { ...acl, [kind]: replaced(acl, kind, body[kind]) };
        tx.setAcl(acl);
        return show(acl);
      }),
  });
}

/** A stored name stays valid, even one that only an import can create. */
function replaced(acl: Acl, kind: AclKind, given: readonly AclRule[]): readonly AclRule[] {
  const keyOf = ({ resource }: AclRule): string => aclKeyOf(kind, resource);
  const stored = new Set(acl[kind].map(keyOf));
  if (new Set(given.map(keyOf)).size < given.length) {
    throw new HttpError(422, `Two of the rules on ${kind} have the same name`);
  }
  const fresh = given.filter((rule) => !stored.has(keyOf(rule)));
  new AclSet({ ...acl, [kind]: [] }, kind).add(fresh);
  // Starting from the given list keeps its order, which decides among REST rules.
  return new AclSet({ ...acl, [kind]: given }, kind).change(given)[kind];
}

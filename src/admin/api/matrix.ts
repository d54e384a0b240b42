import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { callerOf } from '../../diagnosis/caller.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { createAccess } from '../../ogc/access/access.js';
import { mayUseService } from '../../policy/acl/services.js';
import type { Decision } from '../../policy/model.js';
import { subjectOf } from '../../policy/subject.js';
import { pace } from '../../util/pace.js';
import { limitsOfDecision } from './limit-kinds.js';
import { allPublished, catalogErrors, entryOf, loadedCatalog } from './published.js';
import { knownRoles } from './roles.js';
import { apiRoute } from './route.js';
import { holdsAll, wordsOf } from './search.js';
import { matrix, type Matrix } from './shapes/catalog.js';
import { windowQuery } from './shapes/paging.js';

type Cell = Matrix['rows'][number]['cells'][number];

const query = windowQuery.extend({
  limit: z.coerce.number().int().min(0).max(200).default(50),
  roleFilter: windowQuery.shape.filter,
  roleOffset: windowQuery.shape.offset,
  roleLimit: z.coerce.number().int().min(0).max(50).default(20),
  service: z.string().default('WMS'),
  request: z.string().default('GetMap'),
});

/** Logged in, and named by no rule: a rule never stores this name. */
const anyUser = '*';
const denied: Cell = { decision: 'deny', limitedBy: [] };

export function matrixRoutes(app: FastifyInstance, parts: DiagnosisParts): void {
  apiRoute(app, {
    method: 'GET',
    path: '/matrix',
    summary: 'Decide a window of the layers for a window of the groups',
    description:
      'A column is a caller with that one role, today. Rules for one user or one address do not count.',
    query,
    response: matrix,
    errors: catalogErrors,
    handle: ({ query }) => decideAll(query, parts),
  });
}

async function decideAll(asked: z.infer<typeof query>, parts: DiagnosisParts): Promise<Matrix> {
  const { snapshot } = parts.store;
  const { policy } = snapshot;
  const catalog = loadedCatalog(parts.catalogs);
  const action = { service: asked.service, request: asked.request };
  const words = wordsOf(asked.filter);
  const layers = allPublished(catalog).filter(
    // Layer groups exist for maps alone.
    ({ kind, qualifiedName }) =>
      (kind === 'layer' || /^(WMS|WMTS|TMS)$/i.test(action.service)) && holdsAll([qualifiedName], words),
  );
  const roles = await knownRoles(snapshot, asked.roleFilter);
  const general: Matrix['callers'] = asked.roleFilter.trim()
    ? []
    : [{ kind: 'anonymous' }, { kind: 'authenticated' }];
  const allCallers = general.concat(roles.map((role) => ({ kind: 'role', role })));
  const callers = allCallers.slice(asked.roleOffset, asked.roleOffset + asked.roleLimit);

  const accesses = callers.map(({ kind, role }) => {
    const who = { user: kind === 'anonymous' ? undefined : anyUser, roles: role === undefined ? [] : [role] };
    const caller = callerOf(who, snapshot, parts.config.instance);
    if (!mayUseService(policy.acl, subjectOf(caller), action).allowed) return undefined;
    return createAccess({ policy, catalog, caller, cache: parts.areaCache });
  });
  const writes = /^transaction$/i.test(action.request);
  const rows: Matrix['rows'] = [];
  for (const layer of layers.slice(asked.offset, asked.offset + asked.limit)) {
    const cells = accesses.map(async (access) =>
      access ? cellOf(await access.decide(action, layer), writes) : denied,
    );
    rows.push({ layer: entryOf(layer), cells: await Promise.all(cells) });
    await pace();
  }
  return { layerCount: layers.length, callerCount: allCallers.length, callers, rows };
}

function cellOf(decision: Decision, writes: boolean): Cell {
  if (!decision.readable || (writes && (!decision.writable || decision.writeFilter?.kind === 'exclude'))) {
    return denied;
  }
  const limitedBy = limitsOfDecision(decision, writes);
  return { decision: limitedBy.length > 0 ? 'limit' : 'allow', limitedBy };
}

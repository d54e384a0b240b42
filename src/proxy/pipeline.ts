import type { Catalog, CatalogSource } from '../catalog/model.js';
import type { Config } from '../config/settings.js';
import { createAccess, type Observation } from '../ogc/access/access.js';
import type { Links } from '../ogc/links.js';
import type { OgcContext, OgcRequest, OgcSettings, Plan, Reply } from '../ogc/model.js';
import { services } from '../ogc/services.js';
import type { Action, Caller } from '../policy/model.js';
import type { AreaCache } from '../policy/pending-area.js';
import type { Store } from '../store/model.js';
import type { Send } from '../upstream/model.js';
import { onCurrentCatalog } from './current-catalog.js';
import { dispatch, type Message } from './dispatch.js';
import type { OgcRoute } from './route.js';
import { resolveScope } from './scope.js';

export interface PipelineParts {
  readonly config: Pick<Config, 'reportOnly'>;
  readonly store: Pick<Store, 'snapshot'>;
  readonly catalogs: CatalogSource;
  readonly areaCache: AreaCache;
  readonly ogcSettings: OgcSettings;
}

/** How far a request got. The pipeline fills it in, so that a failure can be worded and logged. */
export interface Progress {
  request?: OgcRequest;
  action?: Action;
  revision?: number;
}

/** Where a request comes from: a client of the proxy port, `explain`, or View as. */
export interface Requester {
  readonly links: Links;
  readonly record: Progress;
  identify(): Caller | Promise<Caller>;
  read(): Message | Promise<Message>;
  /** Throws for an operation that this requester may not make, whatever the rules say. */
  checkAction?(action: Action): void;
  /** The way to GeoServer in the caller's name. */
  readonly send: Send;
  noteDecision(observation: Observation, catalog: Catalog): void;
}

/**
 * Takes an OGC request through the seven stages. Only an operation knows which names its request holds and which
 * answers it needs, so stages 3, 4 and 6 are set up here, and the operation drives them through its context.
 */
export function runPipeline(parts: PipelineParts, route: OgcRoute, from: Requester): Promise<Reply>;
export function runPipeline(
  parts: PipelineParts,
  route: OgcRoute,
  from: Requester,
  last: 'plan',
): Promise<Plan>;
export async function runPipeline(
  { config, store, catalogs, areaCache: cache, ogcSettings: settings }: PipelineParts,
  route: OgcRoute,
  from: Requester,
  last?: 'plan',
): Promise<Reply | Plan> {
  const { links, record, send } = from;

  // 1. Identify who asks.
  const caller = await from.identify();

  // 2. Parse the message into a request for one operation, which reads its own parameters in stage 5.
  const request = (record.request = dispatch(route, await from.read()));
  const operation = services[request.service].operation(request);
  const action = (record.action = operation.action);
  from.checkAction?.(action);

  const { policy, revision } = store.snapshot;
  record.revision = revision;

  // 3. Resolve names in one catalog: those of the path below, and those of the request in `operation.plan`.
  const { plan, context } = await onCurrentCatalog(catalogs, async (catalog, noteMiss) => {
    // 4. Decide by one revision of the rules. Resolving a name asks `access`, so a hidden one looks absent.
    const observe = (observation: Observation): void => from.noteDecision(observation, catalog);
    const access = createAccess({ policy, catalog, caller, cache, observe, reportOnly: config.reportOnly });
    let context: OgcContext = { catalog, scope: {}, access, links, settings, send, noteMiss };
    if (route.scopeNames.length > 0) {
      context = { ...context, scope: await resolveScope(route.scopeNames, action, context) };
    }

    // 5. Plan new requests to GeoServer, and the steps to apply to its answers.
    const plan = await operation.plan(request, context);
    // Here as well as in the operations, so that none can forget it.
    access.requireService(action);
    return { plan, context };
  });
  if (last === 'plan') return plan;

  // 6. Forward the plan's requests through `context.send`, and
  // 7. respond with what the plan's steps make of the answers.
  return operation.respond(plan, context);
}

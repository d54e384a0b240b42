import type { IncomingMessage } from 'node:http';
import type { CompatibleAppOptions } from '../admin/app.js';
import type { CatalogSource } from '../catalog/model.js';
import { createIdentity } from '../identity/authenticate.js';
import type { Authenticate, Credentials } from '../identity/model.js';
import { clientReader, type ReadClient } from '../proxy/client.js';
import type { Store } from '../store/model.js';
import type { AuditLog } from '../telemetry/audit.js';
import type { Readings } from '../telemetry/metrics.js';
import type { Core } from './core.js';

/** Makes the other processes of this proxy catch up with a change. */
export type Announce = (what: 'store' | 'catalog') => Promise<unknown>;

/** What the proxy port and the admin port of one process share: the core, and the means to tell who calls. */
export interface ListenerParts extends Omit<Core, 'catalogs' | 'close'> {
  readonly catalogs: CatalogSource;
  readonly authenticate: Authenticate;
  readonly readClient: ReadClient;
  /** Absent when the audit log is switched off. */
  readonly audit?: AuditLog;
}

/** With `announce`, a change holds in every process before its maker hears that it is done. */
export function listenerPartsOf(core: Core, audit: AuditLog | undefined, announce?: Announce): ListenerParts {
  const { config, log, upstream } = core;
  const { authenticate } = createIdentity({ store: core.store, settings: config, upstream, log });
  const parts = { ...core, audit, authenticate, readClient: clientReader(config) };
  if (!announce) return parts;
  return {
    ...parts,
    store: announcingStore(core.store, announce),
    catalogs: announcingCatalogs(core.catalogs, announce),
  };
}

/** For the GeoFence and ACL APIs, which either port may serve. */
export function compatibleApiOptions({
  config,
  log,
  store,
  authenticate,
  readClient,
}: ListenerParts): CompatibleAppOptions {
  const credentialsOf = (request: IncomingMessage): Credentials => {
    const { ip, trustedPeer } = readClient(request);
    return { headers: request.headers, ip, trustedPeer };
  };
  return {
    store,
    authenticate,
    credentialsOf,
    logger: log,
    instance: config.instance,
    geofenceNames: config.geofenceNames,
  };
}

/** The values of the metrics' gauges. */
export function readingsOf({ config, store, upstream, catalogs }: ListenerParts): Readings {
  return {
    upstream: upstream.pool.status(),
    revision: store.snapshot.revision,
    rules: store.snapshot.policy.rules.size,
    layers: catalogs.current()?.layers.size ?? 0,
    databaseUp: store.health().database === 'up',
    reportOnly: config.reportOnly,
  };
}

function announcingStore(store: Store, announce: Announce): Store {
  return {
    get snapshot() {
      return store.snapshot;
    },
    async write(actor, edit) {
      const result = await store.write(actor, edit);
      await announce('store');
      return result;
    },
    history: (query) => store.history(query),
    refresh: () => store.refresh(),
    decrypt: (encrypted) => store.decrypt(encrypted),
    subscribe: (listener) => store.subscribe(listener),
    health: () => store.health(),
    close: () => store.close(),
  };
}

function announcingCatalogs(catalogs: CatalogSource, announce: Announce): CatalogSource {
  return {
    current: () => catalogs.current(),
    refresh: async () => (await Promise.all([catalogs.refresh(), announce('catalog')]))[0],
    refreshAfterMiss: () => catalogs.refreshAfterMiss(),
  };
}

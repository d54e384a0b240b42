import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { OpenAreaCache } from '../../cache/areas.js';
import type { CatalogStatus } from '../../catalog/source.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import type { RecentDenials } from '../../telemetry/denials.js';
import { apiRoute } from './route.js';
import { denial, status, type Status } from './shapes/status.js';

export interface StatusParts extends DiagnosisParts {
  readonly areaCache: OpenAreaCache;
  readonly denials: RecentDenials;
  readonly ready: () => boolean;
  readonly catalogStatus: () => CatalogStatus;
}

export function statusRoutes(app: FastifyInstance, parts: StatusParts): void {
  apiRoute(app, {
    method: 'GET',
    path: '/status',
    summary: 'Tell the health of the upstreams, the store, the catalog and the cache',
    response: status,
    handle: () => statusOf(parts),
  });

  apiRoute(app, {
    method: 'GET',
    path: '/denials',
    summary: 'List the requests that this proxy refused lately, newest first',
    response: z.object({ denials: z.array(denial) }),
    handle: () => ({ denials: parts.denials.list() }),
  });
}

function statusOf({
  config,
  store,
  upstream,
  catalogs,
  areaCache,
  ready,
  catalogStatus,
}: StatusParts): Status {
  const { policy, users, groups } = store.snapshot;
  const catalog = catalogs.current();
  const { via, checkedAt, error } = catalogStatus();
  return {
    ready: ready(),
    reportOnly: config.reportOnly,
    audited: config.audit,
    instance: config.instance,
    upstream: upstream.pool.status(),
    store: { ...store.health(), rules: policy.rules.size, users: users.size, groups: groups.size },
    catalog: {
      loaded: catalog !== undefined,
      via,
      checkedAt: checkedAt?.toISOString(),
      error,
      layers: catalog?.layers.size ?? 0,
      groups: catalog?.groups.size ?? 0,
    },
    cache: areaCache.status(),
  };
}

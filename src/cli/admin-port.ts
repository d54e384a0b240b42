import { decisionRoutes } from '../admin/api/decisions.js';
import { diagnosisRoutes } from '../admin/api/diagnosis.js';
import { keyRoutes } from '../admin/api/keys.js';
import { buildAdminApp } from '../admin/app.js';
import { consoleFiles } from '../admin/console/files.js';
import { consoleRoutes } from '../admin/console/routes.js';
import { Sessions } from '../admin/console/sessions.js';
import type { CatalogStatus } from '../catalog/source.js';
import type { RecentDenials } from '../telemetry/denials.js';
import type { Closers } from './closers.js';
import { drain, listen, tlsOf } from './listen.js';
import { compatibleApiOptions, type ListenerParts } from './listener-parts.js';

/** What the admin port tells of the proxy port, which other processes may be serving. */
export interface ProxyView {
  readonly denials: RecentDenials;
  readonly ready: () => boolean;
  readonly metrics: () => Promise<string>;
  readonly catalogStatus: () => CatalogStatus;
  /** Whether it guards the sample server. */
  readonly demo: boolean;
}

/** Returns the admin port's URL. */
export async function openAdminPort(
  parts: ListenerParts,
  closers: Closers,
  proxy: ProxyView,
): Promise<string> {
  const { config, store, areaCache, catalogs } = parts;
  const apiOptions = compatibleApiOptions(parts);
  const sessions = new Sessions(store, parts.authenticate);
  const app = await buildAdminApp({
    ...apiOptions,
    authenticate: sessions.authenticate,
    https: tlsOf(config, 'admin'),
    ready: proxy.ready,
    metrics: proxy.metrics,
    apiRoutes: (api) => {
      keyRoutes(api, store);
      diagnosisRoutes(api, parts);
      decisionRoutes(api, { store, catalogs, cache: areaCache, instance: config.instance });
      consoleRoutes(api, { ...parts, ...proxy, sessions, credentialsOf: apiOptions.credentialsOf });
    },
  });
  closers.keep(app);
  await app.register(consoleFiles);
  await app.ready();
  closers.add(() => drain(app.server, config.shutdownTimeout));
  return listen(app.server, config, 'admin');
}

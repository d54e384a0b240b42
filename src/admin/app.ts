import type { ServerOptions } from 'node:https';
import Fastify, { LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import { limits } from '../limits.js';
import { answerClientError } from '../proxy/client-error.js';
import type { Store } from '../store/model.js';
import { aclRoutes } from './acl/routes.js';
import { historyRoutes } from './api/history.js';
import { embeddedRoutes, type EmbeddedOptions } from './geofence/embedded/routes.js';
import type { StandaloneOptions } from './geofence/standalone/context.js';
import { standaloneRoutes } from './geofence/standalone/routes.js';
import { refuseUnknownRoute, sendError } from './http/errors.js';
import { guard, type LoginOptions } from './http/guard.js';
import { serveOpenApi } from './openapi/document.js';
import { operationsRoutes, type OperationsOptions } from './operations.js';
import { canonicalUrl, prefixes } from './paths.js';

export interface CompatibleAppOptions extends LoginOptions, StandaloneOptions, EmbeddedOptions {
  readonly store: Store;
  readonly logger?: FastifyBaseLogger;
}

export interface AdminAppOptions extends CompatibleAppOptions, OperationsOptions {
  readonly https?: ServerOptions;
  /** Adds routes below `/api`, with `apiRoute`. */
  readonly apiRoutes?: (api: FastifyInstance) => void;
}

/** Everything on the admin port. More plugins may be registered until it listens. */
export async function buildAdminApp(options: AdminAppOptions): Promise<FastifyInstance> {
  const app = createApp(options, options.https);
  await serveOpenApi(app);
  addCompatibleApis(app, options);
  operationsRoutes(app, options);
  mount(app, prefixes.api, (api) => {
    historyRoutes(api, options.store);
    options.apiRoutes?.(api);
  });
  return app;
}

/**
 * The two GeoFence APIs and the ACL API alone, for the proxy port. It never listens: pass its
 * `routing` the requests for which `isCompatibleApiUrl` holds.
 */
export async function buildCompatibleApp(options: CompatibleAppOptions): Promise<FastifyInstance> {
  const app = createApp(options);
  addCompatibleApis(app, options);
  await app.ready();
  return app;
}

function createApp(options: CompatibleAppOptions, https?: ServerOptions): FastifyInstance {
  const http = { maxHeaderSize: limits.urlBytes };
  const app = Fastify({
    ...(https ? { https: { ...http, ...https } } : { http }),
    clientErrorHandler: answerClientError,
    loggerInstance: options.logger,
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: limits.adminBodyBytes,
    routerOptions: { maxParamLength: limits.urlBytes },
    rewriteUrl: ({ url = '/' }) => canonicalUrl(url),
    frameworkErrors: sendError,
  }) as unknown as FastifyInstance;
  // Bodies stay bytes until a route reads them, whatever they are labelled.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  app.setErrorHandler(sendError);
  app.setNotFoundHandler(refuseUnknownRoute);
  guard(app, options);
  return app;
}

function addCompatibleApis(app: FastifyInstance, options: CompatibleAppOptions): void {
  mount(app, prefixes.standalone, (scope) => standaloneRoutes(scope, options));
  mount(app, prefixes.embedded, (scope) => embeddedRoutes(scope, options));
  mount(app, prefixes.acl, (scope) => aclRoutes(scope, options.store));
}

function mount(app: FastifyInstance, prefix: string, addRoutes: (scope: FastifyInstance) => void): void {
  app.register(async (scope) => addRoutes(scope), { prefix });
}

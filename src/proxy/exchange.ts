import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { CatalogSource } from '../catalog/model.js';
import type { Config } from '../config/settings.js';
import type { Authenticate, Principal } from '../identity/model.js';
import { createAccess, type Observation } from '../ogc/access/access.js';
import { Links } from '../ogc/links.js';
import type { OgcRequest, Reply } from '../ogc/model.js';
import { HttpRefusal } from '../ogc/refusal.js';
import { dayOf } from '../policy/day.js';
import type { AreaCache } from '../policy/pending-area.js';
import type { Caller } from '../policy/model.js';
import type { Store } from '../store/model.js';
import { RequestRecord } from '../telemetry/request-record.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { messageOf } from '../text/input-error.js';
import { Cancellation } from '../upstream/cancellation.js';
import { UpstreamError, type Send } from '../upstream/model.js';
import type { Upstream } from '../upstream/pool.js';
import { admit } from './admission.js';
import { readBody } from './body.js';
import type { ReadClient } from './client.js';
import { applyCors } from './cors.js';
import { dispatch } from './dispatch.js';
import { failureReply } from './failures.js';
import { upstreamHeaders } from './forward-as.js';
import { nextTurn } from './next-turn.js';
import { outcomeOf } from './outcome.js';
import type { PassThrough } from './pass-through.js';
import { operationOf, type Planner } from './planner.js';
import { writeReply } from './reply.js';
import { routeOf, type OgcRoute, type PassRoute } from './route.js';
import { staticFile } from './static-files.js';
import { authkeyOf, publicBase, splitTarget } from './target.js';

export interface ProxyParts {
  readonly config: Config;
  readonly log: Logger;
  readonly store: Store;
  readonly areaCache: AreaCache;
  readonly upstream: Upstream;
  readonly catalogs: CatalogSource;
  readonly planner: Planner;
  readonly authenticate: Authenticate;
  readonly readClient: ReadClient;
  readonly passThrough: PassThrough;
  readonly telemetry: Telemetry;
}

/** A caller who has been identified, and the way to the upstream in their name. */
interface Visit {
  readonly caller: Caller;
  readonly send: Send;
}

const idPrefix = randomBytes(6).toString('hex');
let requestCount = 0;
/** How long a REST write waits for the catalog to show it. */
const refreshPatience = 5_000;

/** One request on the proxy port: identify, parse, resolve, decide, plan, forward, respond. */
export class Exchange {
  private readonly record: RequestRecord;
  private readonly cancellation = new Cancellation();
  private readonly links: Links;
  private readonly trustedPeer: boolean;
  private ogcRequest?: OgcRequest;

  constructor(
    private readonly parts: ProxyParts,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    const { path, query } = splitTarget(request.url ?? '/');
    const client = parts.readClient(request);
    const upstreamBases = parts.upstream.pool.urls.concat(parts.catalogs.current()?.advertisedUrls ?? []);
    this.record = new RequestRecord(
      `${idPrefix}-${(++requestCount).toString(36)}`,
      request.method ?? '',
      path,
      query,
    );
    this.record.ip = client.ip;
    this.trustedPeer = client.trustedPeer;
    this.links = new Links(
      publicBase(parts.config.publicUrl ?? client.origin),
      upstreamBases,
      authkeyOf(query),
    );
  }

  /** Never rejects. */
  async run(): Promise<void> {
    const { request, response, record } = this;
    const { config, log, telemetry } = this.parts;
    response.on('close', () => {
      this.cancellation.cancel();
      if (!response.writableFinished) record.failure ??= { outcome: 'cancelled', reason: 'The client left' };
      telemetry.finish(record, response.headersSent ? response.statusCode : 499);
    });
    const destination = { request, response, requestId: record.id };
    try {
      if (applyCors(config, request, response)) return;
      await nextTurn();
      const reply = await this.answer();
      if (reply) await writeReply(config, reply, destination);
    } catch (error) {
      this.noteFailure(error);
      try {
        if (response.headersSent || this.cancellation.cancelled) return void response.destroy();
        const loggedIn = record.principal?.user !== undefined;
        await writeReply(
          config,
          await failureReply(error, { links: this.links, loggedIn, request: this.ogcRequest }),
          destination,
        );
      } catch (err) {
        log.debug({ id: record.id, err }, 'The failure could not be reported');
        response.destroy();
      }
    }
  }

  /** `undefined` if the answer has been sent already. */
  private async answer(): Promise<Reply | undefined> {
    const { method, path, query } = this.record;
    const route = routeOf(path);
    const { ip } = this.record;
    const { headers } = this.request;
    const principal = await this.parts.authenticate({
      headers,
      ip,
      authkey: this.links.authkey,
      trustedPeer: this.trustedPeer,
    });
    const visit = this.visitOf(principal);
    if (route.kind === 'ogc') return this.serveOgc(route, visit);

    const { config, store, catalogs } = this.parts;
    this.record.action = {
      service: route.kind.toUpperCase(),
      request: /^(GET|HEAD)$/.test(method) ? 'read' : 'write',
    };
    admit(config, route, {
      method,
      caller: visit.caller,
      policy: store.snapshot.policy,
      catalog: catalogs.current(),
    });
    return route.kind === 'static' ? staticFile(method, route, query, visit.send) : this.passOn(route);
  }

  private visitOf(principal: Principal): Visit {
    const { config, upstream } = this.parts;
    const { record, cancellation } = this;
    record.principal = principal;
    const forwarded = {
      principal,
      clientHeaders: this.request.headers,
      serviceAuthorization: upstream.authorization,
    };
    const options = { headers: upstreamHeaders(config, forwarded), cancellation };
    return {
      caller: {
        user: principal.user,
        roles: principal.roles,
        instance: config.instance,
        ip: record.ip,
        date: dayOf(record.time),
      },
      async send(request) {
        const response = await upstream.pool.send(request, options);
        await nextTurn();
        return response;
      },
    };
  }

  private async serveOgc(route: OgcRoute, { caller, send }: Visit): Promise<Reply> {
    const { config, store, planner, areaCache: cache } = this.parts;
    const { record, links } = this;
    if (!/^(GET|HEAD|POST)$/.test(record.method)) {
      throw new HttpRefusal(405, 'OGC services take GET, HEAD and POST');
    }
    const { accept, 'content-type': contentType } = this.request.headers;
    const body = record.method === 'POST' ? await readBody(this.request, this.cancellation) : undefined;
    const request = dispatch(route, { query: record.query, body, contentType, accept });
    this.ogcRequest = request;
    const operation = operationOf(request);
    record.action = operation.action;

    const { policy, revision } = store.snapshot;
    const { reportOnly } = config;
    record.revision = revision;
    const { plan, context } = await planner.plan({
      request,
      operation,
      links,
      send,
      scopeNames: route.scopeNames,
      accessTo: (catalog) =>
        createAccess({
          policy,
          catalog,
          caller,
          cache,
          reportOnly,
          observe: (observation) => this.noteDecision(observation),
        }),
    });
    return operation.respond(plan, context);
  }

  private async passOn(route: PassRoute): Promise<undefined> {
    const { upstream, catalogs, passThrough } = this.parts;
    const upstreamUrl = upstream.pool.preferredUrl;
    if (upstreamUrl === undefined) throw new UpstreamError('UNREACHABLE', 'No upstream is configured');
    await passThrough.forward(this.request, this.response, {
      route,
      upstreamUrl,
      query: this.record.query,
      links: this.links,
      requestId: this.record.id,
      // The source logs a failed refresh, and the write has happened either way.
      afterWrite: () =>
        Promise.race([
          catalogs.refresh().catch(() => undefined),
          delay(refreshPatience, undefined, { ref: false }),
        ]),
    });
    return undefined;
  }

  private noteDecision({ published, decision }: Observation): void {
    this.record.note(published?.qualifiedName, decision);
    if (decision.fault) {
      this.parts.log.warn(
        { id: this.record.id, cause: decision.fault },
        'A rule cannot be applied, so it denies',
      );
    }
  }

  private noteFailure(err: unknown): void {
    const { record } = this;
    const leftFirst =
      this.cancellation.cancelled && !(err instanceof UpstreamError && err.code !== 'CANCELLED');
    const outcome = leftFirst ? 'cancelled' : outcomeOf(err);
    record.failure = { outcome, reason: messageOf(err) };
    const level = outcome === 'error' || outcome === 'stopped' ? 'error' : 'debug';
    this.parts.log[level]({ id: record.id, err }, 'Request failed');
  }
}

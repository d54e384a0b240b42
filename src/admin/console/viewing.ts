import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import { sendAs, type DiagnosisParts } from '../../diagnosis/parts.js';
import { createAccess } from '../../ogc/access/access.js';
import { Links } from '../../ogc/links.js';
import type { OgcRequest, Reply } from '../../ogc/model.js';
import { HttpRefusal } from '../../ogc/refusal.js';
import type { Caller } from '../../policy/model.js';
import type { ReadClient } from '../../proxy/client.js';
import { dispatch } from '../../proxy/dispatch.js';
import { failureReply } from '../../proxy/failures.js';
import { outcomeOf } from '../../proxy/outcome.js';
import { operationOf } from '../../proxy/planner.js';
import { contextPath, routeOf } from '../../proxy/route.js';
import { publicBase, splitTarget } from '../../proxy/target.js';
import { auditEntry, type AuditLog } from '../../telemetry/audit.js';
import { RequestRecord } from '../../telemetry/request-record.js';
import { messageOf } from '../../text/input-error.js';

export interface ViewingParts extends DiagnosisParts {
  readonly log: Logger;
  readonly readClient: ReadClient;
  readonly audit?: AuditLog;
}

export interface ViewingJob {
  readonly url: string;
  readonly caller: Caller;
  readonly administrator: string;
  readonly request: IncomingMessage;
}

const readingRequests = new Set([
  'GetCapabilities',
  'GetMap',
  'GetFeatureInfo',
  'GetLegendGraphic',
  'GetTile',
  'DescribeFeatureType',
  'GetFeature',
]);

/** One request that an administrator makes in somebody else's name, through the proxy's own planner and responders. */
export class Viewing {
  private readonly record: RequestRecord;
  private readonly links: Links;
  private request?: OgcRequest;
  private status = 499;

  constructor(
    private readonly parts: ViewingParts,
    private readonly job: ViewingJob,
  ) {
    const { config, upstream, catalogs, readClient } = parts;
    const { path, query } = splitTarget(job.url);
    const { user, roles } = job.caller;
    const localPath = path.startsWith(`${contextPath}/`) ? path : contextPath + path;
    this.record = new RequestRecord(randomUUID(), 'GET', localPath, query);
    this.record.ip = readClient(job.request).ip;
    this.record.principal = { user, roles, method: 'session' };
    this.links = new Links(
      publicBase(config.publicUrl ?? `http://localhost:${config.port}`),
      upstream.pool.urls.concat(catalogs.current()?.advertisedUrls ?? []),
    );
  }

  /** A refusal is an answer too. */
  async answer(): Promise<Reply> {
    const reply = await this.serve().catch((err: unknown) => {
      const outcome = outcomeOf(err);
      this.record.failure = { outcome, reason: messageOf(err) };
      if (outcome === 'error' || outcome === 'stopped') {
        this.parts.log.error({ id: this.record.id, err }, 'View as failed');
      }
      const { links, request } = this;
      return failureReply(err, { links, request, loggedIn: this.job.caller.user !== undefined });
    });
    this.status = reply.status;
    return reply;
  }

  /** Writes the audit line, whether or not the answer was taken. */
  finish(): void {
    const { config, audit } = this.parts;
    const { roles, ip, date } = this.job.caller;
    audit?.write({
      ...auditEntry(this.record, this.record.outcome(config.reportOnly), this.status),
      viewedBy: this.job.administrator,
      viewedAs: { roles, ip, date },
    });
  }

  private async serve(): Promise<Reply> {
    const { config, store, planner, areaCache: cache } = this.parts;
    const { record, links } = this;
    const { caller } = this.job;
    const route = routeOf(record.path);
    if (route.kind !== 'ogc') throw new HttpRefusal(400, 'Only OGC requests can be viewed as somebody else');
    const request = (this.request = dispatch(route, { query: record.query }));
    const operation = operationOf(request);
    record.action = operation.action;
    if (!readingRequests.has(operation.action.request)) {
      throw new HttpRefusal(400, `${operation.action.request} cannot be made in somebody else's name`);
    }

    const { policy, revision } = store.snapshot;
    record.revision = revision;
    const { plan, context } = await planner.plan({
      request,
      operation,
      links,
      send: sendAs(caller, this.parts),
      scopeNames: route.scopeNames,
      accessTo: (catalog) =>
        createAccess({
          policy,
          catalog,
          caller,
          cache,
          reportOnly: config.reportOnly,
          observe: ({ published, decision }) => record.note(published?.qualifiedName, decision),
        }),
    });
    return operation.respond(plan, context);
  }
}

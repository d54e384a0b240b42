import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import { sendAs, type DiagnosisParts } from '../../diagnosis/parts.js';
import type { Observation } from '../../ogc/access/access.js';
import { Links } from '../../ogc/links.js';
import type { Reply } from '../../ogc/model.js';
import { HttpRefusal } from '../../ogc/refusal.js';
import type { Action, Caller } from '../../policy/model.js';
import type { ReadClient } from '../../proxy/client.js';
import type { Message } from '../../proxy/dispatch.js';
import { failureReply } from '../../proxy/failures.js';
import { outcomeOf } from '../../proxy/outcome.js';
import { type Requester, runPipeline } from '../../proxy/pipeline.js';
import { contextPath, routeOf } from '../../proxy/route.js';
import { publicBase, splitTarget } from '../../proxy/target.js';
import { auditEntry, type AuditLog } from '../../telemetry/audit.js';
import { RequestRecord } from '../../telemetry/request-record.js';
import { messageOf } from '../../text/input-error.js';
import type { Send } from '../../upstream/model.js';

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

/** One request that an administrator makes in somebody else's name, through the proxy's own pipeline. */
export class Viewing implements Requester {
  readonly record: RequestRecord;
  readonly links: Links;
  readonly send: Send;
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
    this.send = sendAs(job.caller, parts);
  }

  /** A refusal is an answer too. */
  async answer(): Promise<Reply> {
    const reply = await this.serve().catch((err: unknown) => {
      const outcome = outcomeOf(err);
      this.record.failure = { outcome, reason: messageOf(err) };
      if (outcome === 'error' || outcome === 'stopped') {
        this.parts.log.error({ id: this.record.id, err }, 'View as failed');
      }
      const loggedIn = this.job.caller.user !== undefined;
      return failureReply(err, { links: this.links, request: this.record.request, loggedIn });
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

  identify(): Caller {
    return this.job.caller;
  }

  read(): Message {
    return { query: this.record.query };
  }

  checkAction({ request }: Action): void {
    if (!readingRequests.has(request)) {
      throw new HttpRefusal(400, `${request} cannot be made in somebody else's name`);
    }
  }

  noteDecision({ published, decision }: Observation): void {
    this.record.note(published?.qualifiedName, decision);
  }

  private async serve(): Promise<Reply> {
    const route = routeOf(this.record.path);
    if (route.kind !== 'ogc') throw new HttpRefusal(400, 'Only OGC requests can be viewed as somebody else');
    return runPipeline(this.parts, route, this);
  }
}

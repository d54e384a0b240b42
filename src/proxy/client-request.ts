import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Observation } from '../ogc/access/access.js';
import { Links } from '../ogc/links.js';
import { HttpRefusal } from '../ogc/refusal.js';
import { dayOf } from '../policy/day.js';
import type { Caller } from '../policy/model.js';
import { RequestRecord } from '../telemetry/request-record.js';
import type { Cancellation } from '../upstream/cancellation.js';
import type { Send } from '../upstream/model.js';
import type { SendOptions } from '../upstream/pool.js';
import { readBody } from './body.js';
import type { Message } from './dispatch.js';
import { upstreamHeaders } from './forward-as.js';
import { nextTurn } from './next-turn.js';
import type { ProxyParts } from './parts.js';
import type { Requester } from './pipeline.js';
import { authkeyOf, publicBase, splitTarget } from './target.js';

const idPrefix = randomBytes(6).toString('hex');
let requestCount = 0;

/** An HTTP request on the proxy port, as the pipeline reads it. */
export class ClientRequest implements Requester {
  readonly record: RequestRecord;
  readonly links: Links;
  private readonly trustedPeer: boolean;
  /** Set once the caller is known. */
  private sendOptions?: SendOptions;

  constructor(
    private readonly parts: ProxyParts,
    readonly incoming: IncomingMessage,
    private readonly cancellation: Cancellation,
  ) {
    const { path, query } = splitTarget(incoming.url ?? '/');
    const { ip, trustedPeer, origin } = parts.readClient(incoming);
    const upstreamBases = parts.upstream.pool.urls.concat(parts.catalogs.current()?.advertisedUrls ?? []);
    const id = `${idPrefix}-${(++requestCount).toString(36)}`;
    this.record = new RequestRecord(id, incoming.method ?? '', path, query);
    this.record.ip = ip;
    this.trustedPeer = trustedPeer;
    this.links = new Links(publicBase(parts.config.publicUrl ?? origin), upstreamBases, authkeyOf(query));
  }

  async identify(): Promise<Caller> {
    const { config, upstream, authenticate } = this.parts;
    const { record, trustedPeer, cancellation } = this;
    const { headers } = this.incoming;
    const { ip } = record;
    const principal = await authenticate({ headers, ip, authkey: this.links.authkey, trustedPeer });
    record.principal = principal;
    const forwarded = { principal, clientHeaders: headers, serviceAuthorization: upstream.authorization };
    this.sendOptions = { headers: upstreamHeaders(config, forwarded), cancellation };
    const { user, roles } = principal;
    return { user, roles, instance: config.instance, ip, date: dayOf(record.time) };
  }

  read(): Message | Promise<Message> {
    const { method, query } = this.record;
    const { accept, 'content-type': contentType } = this.incoming.headers;
    if (method === 'GET' || method === 'HEAD') return { query, contentType, accept };
    if (method !== 'POST') throw new HttpRefusal(405, 'OGC services take GET, HEAD and POST');
    return readBody(this.incoming, this.cancellation).then((body) => ({ query, body, contentType, accept }));
  }

  readonly send: Send = async (request) => {
    const response = await this.parts.upstream.pool.send(request, this.sendOptions);
    await nextTurn();
    return response;
  };

  noteDecision({ published, decision }: Observation): void {
    const { record } = this;
    record.note(published?.qualifiedName, decision);
    if (decision.fault) {
      this.parts.log.warn({ id: record.id, cause: decision.fault }, 'A rule cannot be applied, so it denies');
    }
  }
}

import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { request as send } from 'undici';
import { accountAuthorization } from './environment.js';
import type { Answer, Tape } from './tape.js';

/** The address that GeoServer believes it has, and writes into its links, wherever it really runs. */
export const upstreamBase = 'http://geoserver.invalid/geoserver';

export interface SeenRequest {
  readonly method: string;
  /** Path and query, from `/geoserver`. */
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface RecorderOptions {
  readonly tape: Tape;
  /** The GeoServer to record; without it, the tape is replayed. */
  readonly target?: string;
  /** Blanks what differs from run to run in a request, such as a random lock handle. */
  readonly normalize?: (text: string) => string;
}

const fixedDate = 'Mon, 01 Jan 2024 00:00:00 GMT';
const hopHeaders =
  /^(date|connection|keep-alive|transfer-encoding|content-length|set-cookie|server|accept-encoding|expect)$/;
const describesCatalog =
  /\/rest\/|\/tms\/1\.0\.0$|request=(GetCapabilities|GetStyles|Describe)|networklink|GetLegendGraphic.*json/i;

/** An HTTP server in GeoServer's place. */
export class Recorder {
  url = '';
  test = '';
  /** Set for a test that is skipped in a replay: of its requests, later tests need only the cached ones. */
  catalogOnly = false;
  readonly seen: SeenRequest[] = [];
  readonly unrecorded: string[] = [];
  private readonly server = createServer({ maxHeaderSize: 1024 * 1024 }, (request, response) => {
    this.answer(request).then(
      ({ status, headers, body }) => response.writeHead(status, headers).end(body),
      (error) => response.writeHead(500, { 'content-type': 'text/plain' }).end(String(error)),
    );
  });

  constructor(private readonly options: RecorderOptions) {}

  async start(): Promise<void> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/geoserver`;
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }

  private async answer(message: IncomingMessage): Promise<Answer> {
    const { tape, target } = this.options;
    const { test, catalogOnly } = this;
    const bytes = await buffer(message);
    const request = {
      method: message.method,
      url: message.url,
      headers: message.headers,
      body: bytes.toString(),
    };
    this.seen.push(request);
    const key = this.keyOf(request);
    if (target) {
      const answer = await forward(target, request, bytes);
      if (!catalogOnly || describesCatalog.test(request.url)) tape.record(test, key, answer);
      return answer;
    }
    const answer = tape.play(test, key);
    if (answer) return answer;
    this.unrecorded.push(`${request.method} ${request.url} ${request.body}`.slice(0, 600));
    throw new Error('This request has no recording');
  }

  private keyOf({ method, url, headers, body }: SeenRequest): string {
    const { normalize = (text) => text } = this.options;
    const login = headers.authorization === accountAuthorization ? 'the account' : headers.authorization;
    const target = normalize(url).replace(/127\.0\.0\.1(:|%3A)\d+/g, 'loopback');
    const rest = normalize([login, headers['content-type'], body].join('\n')).replace(
      /127\.0\.0\.1:\d+/g,
      'loopback',
    );
    const hash = createHash('sha256').update(`${target}\n${rest}`).digest('hex').slice(0, 12);
    return `${method} ${target.slice(0, 200)} ${hash}`;
  }
}

async function forward(
  target: string,
  { method, url, headers }: SeenRequest,
  bytes: Buffer,
): Promise<Answer> {
  const passed = Object.entries(headers).filter(([name]) => !hopHeaders.test(name));
  const response = await send(target + url.replace(/^\/geoserver/, ''), {
    method,
    headers: { ...Object.fromEntries(passed), host: new URL(upstreamBase).host },
    body: bytes.length > 0 ? bytes : undefined,
  });
  const kept = Object.entries(response.headers)
    .filter(([name]) => !hopHeaders.test(name))
    .map(([name, value]) => [name, /^(expires|last-modified)$/.test(name) ? fixedDate : String(value)]);
  const body = await buffer(response.body);
  const isText = /xml|json|gml/.test(String(response.headers['content-type'])) && !body.includes(0);
  return {
    status: response.statusCode,
    headers: Object.fromEntries(kept),
    body: isText ? withoutClock(body) : body,
  };
}

function withoutClock(body: Buffer): Buffer {
  const text = body
    .toString('latin1')
    .replace(/(timeStamp(?:=|":)")[^"]*/g, '$12024-01-01T00:00:00.000Z')
    .replace(/("date(?:Created|Modified)":")[^"]*/g, '$12024-01-01 00:00:00.0 UTC')
    .replace(/Impl--?[\da-f]+:[\da-f]+:-?[\da-f]+/g, 'Impl-0');
  return Buffer.from(text, 'latin1');
}

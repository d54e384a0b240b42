import { request } from 'undici';
import { encodeQuery } from '../../../src/upstream/encode.js';

type Params = Record<string, string | number | boolean | undefined>;

export interface CallOptions {
  readonly method?: string;
  readonly params?: Params;
  /** Each of the next three makes the call a POST. */
  readonly xml?: string;
  readonly form?: Params;
  readonly json?: unknown;
  readonly body?: string | Buffer;
  readonly headers?: Record<string, string | undefined>;
}

/** An answer that has been read whole. */
export class Reply {
  constructor(
    readonly status: number,
    readonly headers: Record<string, string | string[] | undefined>,
    readonly body: Buffer,
  ) {}

  get contentType(): string {
    return String(this.headers['content-type'] ?? '');
  }

  get text(): string {
    return this.body.toString();
  }

  get json() {
    try {
      return JSON.parse(this.text);
    } catch {
      throw new Error(`Expected JSON, and got ${this.status}: ${this.text.slice(0, 800)}`);
    }
  }
}

const encode = (params: Params) =>
  encodeQuery(Object.fromEntries(Object.entries(params).map(([key, value]) => [key, value?.toString()])));

function payloadOf({ xml, form, json, body }: CallOptions): [body?: string | Buffer, type?: string] {
  if (xml !== undefined) return [xml, 'text/xml; charset=UTF-8'];
  if (form) return [encode(form), 'application/x-www-form-urlencoded'];
  return json === undefined ? [body] : [JSON.stringify(json), 'application/json'];
}

/** Calls a path below `base`, or a whole URL. */
export async function call(base: string, path: string, options: CallOptions = {}): Promise<Reply> {
  const query = encode(options.params ?? {});
  const url =
    (/^https?:/.test(path) ? path : base + path) + (query && (path.includes('?') ? '&' : '?') + query);
  const [body, type] = payloadOf(options);
  const response = await request(url, {
    method: options.method ?? (body === undefined ? 'GET' : 'POST'),
    headers: { 'content-type': type, ...options.headers },
    body,
  });
  return new Reply(response.statusCode, response.headers, Buffer.from(await response.body.arrayBuffer()));
}

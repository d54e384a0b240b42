import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { BodyNode } from '../../documents/body/node.js';
import { parseBody, type Syntax } from '../../documents/body/read.js';
import { charsetOf, decodeText } from '../../text/decode.js';
import type { RouteDoc } from '../openapi/model.js';
import type { Answer } from './answer.js';
import { integerParameter, Query } from './query.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** One request of an administrator. */
export class Call {
  readonly query: Query;

  constructor(readonly request: FastifyRequest) {
    this.query = new Query(request.url);
  }

  /** The name that the history records. */
  get actor(): string {
    return this.request.principal.user ?? '';
  }

  param(name: string): string | undefined {
    return (this.request.params as Partial<Record<string, string>>)[name];
  }

  id(name = 'id'): number {
    return integerParameter(name, this.param(name) ?? '');
  }

  /** The path of a new item, under the prefix that the client used. */
  locationOf(id: number): string {
    const [path = ''] = this.request.originalUrl.split('?', 1);
    return `${path.replace(/(\.\w+)?\/?$/, '')}/id/${id}`;
  }

  async body(syntax?: Syntax): Promise<BodyNode> {
    const { body, headers } = this.request;
    const bytes = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
    this.request.body = undefined;
    return parseBody(decodeText(bytes, { charset: charsetOf(headers['content-type']) }), syntax);
  }
}

export interface RouteOptions extends RouteDoc {
  /** For a GET that changes something. */
  readonly writes?: boolean;
  /** Needs no login. */
  readonly public?: boolean;
}

/** Adds a route that writes its own body, together with its documentation. */
export function route(
  app: FastifyInstance,
  [method, url]: readonly [Method, string],
  { writes, public: isPublic, ...doc }: RouteOptions,
  handle: (call: Call) => Answer | Promise<Answer>,
): void {
  app.route({
    method,
    url,
    config: { doc, writes, public: isPublic },
    exposeHeadRoute: method === 'GET' && !writes,
    handler: async (request, reply) => {
      const { status = 200, type, headers = {}, body } = await handle(new Call(request));
      if (type) reply.type(`${type}; charset=utf-8`);
      return reply.code(status).headers(headers).send(body);
    },
  });
}

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { faultAt, type BodyNode } from '../../documents/body/node.js';
import { HttpError } from '../http/errors.js';
import { Call, type Method } from '../http/route.js';
import type { RouteDoc, Schema } from '../openapi/model.js';

export interface ApiInput<Params, Query, Body> {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  /** The administrator's name, for `store.write`. */
  readonly actor: string;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
}

/** The schemas check the input, and describe the route in the OpenAPI document. */
export interface ApiRoute<Params, Query, Body> {
  readonly method: Method;
  /** Below `/api`. */
  readonly path: string;
  readonly summary: string;
  readonly description?: string;
  /** Needs no login. */
  readonly public?: boolean;
  readonly params?: z.ZodType<Params>;
  readonly query?: z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** Of success; 200 unless given. */
  readonly status?: number;
  /** For the documentation only. */
  readonly response?: z.ZodType;
  /** What other statuses mean, apart from those of bad input and of the login. */
  readonly errors?: Readonly<Record<number, string>>;
  /** Returns the value to send as JSON. */
  readonly handle: (input: ApiInput<Params, Query, Body>) => unknown;
}

/** Adds a route to Fenceline's own JSON API. */
export function apiRoute<Params = undefined, Query = undefined, Body = undefined>(
  app: FastifyInstance,
  route: ApiRoute<Params, Query, Body>,
): void {
  app.route({
    method: route.method,
    url: route.path,
    config: { doc: docOf(route), public: route.public },
    handler: async (request, reply) => {
      const call = new Call(request);
      const params = check(route.params, request.params);
      const query = check(route.query, request.query);
      const body = check(route.body, route.body && valueOf(await call.body('json')));
      reply.code(route.status ?? 200);
      const result: unknown = await route.handle({ params, query, body, actor: call.actor, request, reply });
      return reply.send(result);
    },
  });
}

function check<Value>(schema: z.ZodType<Value> | undefined, input: unknown): Value {
  if (!schema) return undefined as Value;
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const faults = result.error.issues
    .slice(0, 10)
    .map(({ path, message }) => (path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message));
  throw new HttpError(400, faults.join('; '));
}

function valueOf(node: BodyNode): unknown {
  if (node.kind === 'null') return null;
  if (node.kind === 'text') return node.text;
  if (node.kind === 'literal') return JSON.parse(node.text);
  if (node.kind === 'list') return node.members.map(valueOf);
  const values = new Map<string, unknown>();
  for (const member of node.members) {
    if (values.has(member.name)) throw faultAt(member, 'given more than once');
    values.set(member.name, valueOf(member));
  }
  return Object.fromEntries(values);
}

function docOf<Params, Query, Body>(route: ApiRoute<Params, Query, Body>): RouteDoc {
  const { summary, description, params, query, body, status = 200, response, errors } = route;
  const querySchema = query && schemaOf(query, 'input');
  const content = response && { 'application/json': schemaOf(response, 'output') };
  return {
    summary,
    description,
    params: params && (schemaOf(params, 'input').properties as RouteDoc['params']),
    query: querySchema?.properties as RouteDoc['query'],
    requiredQuery: querySchema?.required as RouteDoc['requiredQuery'],
    body: body && { 'application/json': schemaOf(body, 'input') },
    responses: { [status]: { description: 'Success', content }, ...errors },
  };
}

function schemaOf(schema: z.ZodType, io: 'input' | 'output'): Schema {
  return z.toJSONSchema(schema, { io, target: 'openapi-3.0', unrepresentable: 'any' });
}

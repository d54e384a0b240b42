import { createRequire } from 'node:module';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyContextConfig, FastifyInstance, FastifySchema } from 'fastify';
import { apiRoute } from '../api/route.js';
import { aliases, isUnder, prefixes } from '../paths.js';
import type { Content, ResponseDoc, RouteDoc, Schema } from './model.js';
import { integer, record, text } from './schema.js';

const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

const sections = [
  { name: 'Standalone GeoFence', prefix: prefixes.standalone },
  { name: 'Embedded GeoFence', prefix: prefixes.embedded },
  { name: 'GeoServer ACL', prefix: prefixes.acl },
  { name: 'Fenceline', prefix: prefixes.api },
  { name: 'Operations', prefix: '' },
];

/** Serves the OpenAPI document of every documented route that is added after this, and a page to browse it. */
export async function serveOpenApi(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.0.3',
      info: { title: 'Fenceline admin APIs', version },
      tags: sections.map(({ name, prefix }) => ({ name, description: describePrefixes(prefix) })),
      components: { securitySchemes: { basic: { type: 'http', scheme: 'basic' } } },
      security: [{ basic: [] }],
    },
    transform: ({ url, route }) => ({
      url: url.replace(/\*$/, ':rule'),
      schema: operationOf(url, route.method !== 'GET', route.config ?? {}),
    }),
  });
  await app.register(swaggerUi, {
    routePrefix: `${prefixes.api}/docs`,
    staticCSP: true,
    // The admin port may well speak plain HTTP.
    transformStaticCSP: (policy) => policy.replace('upgrade-insecure-requests;', ''),
  });
  apiRoute(app, {
    method: 'GET',
    path: `${prefixes.api}/openapi.json`,
    summary: 'Read this document',
    handle: () => app.swagger(),
  });
}

function describePrefixes(prefix: string): string {
  const others = aliases.filter(([, target]) => target === prefix).map(([alias]) => `\`${alias}\``);
  return others.length > 0 ? `Also under ${others.join(', ')}` : '';
}

function operationOf(url: string, writes: boolean, config: FastifyContextConfig): FastifySchema {
  const { doc } = config;
  if (!doc) return { hide: true };
  const responses = { ...sharedResponses(url, writes, config), ...doc.responses };
  const errorContent: Content = isUnder(url, prefixes.api)
    ? { 'application/json': record({ error: text(), message: text() }) }
    : { 'text/plain': text() };
  return {
    tags: sections
      .filter(({ prefix }) => isUnder(url, prefix))
      .slice(0, 1)
      .map(({ name }) => name),
    summary: doc.summary,
    description: doc.description,
    ...(config.public && { security: [] }),
    params: record({ ...pathParameters(url), ...doc.params }),
    querystring: { ...record(doc.query ?? {}), required: doc.requiredQuery ?? [] },
    headers: record(doc.headers ?? {}),
    body: doc.body && { content: mediaOf(doc.body) },
    response: mapValues(responses, (response, status) => {
      if (typeof response !== 'string') return responseOf(response);
      return responseOf({ description: response, content: Number(status) < 400 ? undefined : errorContent });
    }),
  };
}

function sharedResponses(url: string, writes: boolean, config: FastifyContextConfig): RouteDoc['responses'] {
  const { body, query } = config.doc ?? {};
  const takesInput = body !== undefined || query !== undefined || url.includes(':');
  const candidates: [applies: boolean | undefined, status: number, meaning: string][] = [
    [takesInput && !isUnder(url, prefixes.acl), 400, 'Bad input; the message names the field'],
    [!config.public, 401, 'No login, or a wrong one'],
    [!config.public, 403, 'Not an administrator, or a change that another site asks for'],
    [body !== undefined, 413, 'The body is larger than the limit'],
    [true, 500, 'Internal error'],
    [writes || config.writes, 503, 'The database cannot be reached'],
  ];
  return Object.fromEntries(
    candidates.flatMap(([applies, status, meaning]) => (applies ? [[status, meaning]] : [])),
  );
}

function pathParameters(url: string): Record<string, Schema> {
  const names = url.split('/').flatMap((part) => (part.startsWith(':') ? [part.slice(1)] : []));
  return Object.fromEntries(names.map((name) => [name, /id$/i.test(name) ? integer() : text()]));
}

function responseOf({ description, content, headers }: ResponseDoc): Schema {
  return {
    description,
    ...(content ? { content: mediaOf(content) } : { type: 'null' }),
    ...(headers && { headers: mapValues(headers, (meaning) => text(meaning)) }),
  };
}

function mediaOf(content: Content): Schema {
  return mapValues(content, (schema) => ({ schema }));
}

function mapValues<From, To>(
  values: Readonly<Record<string, From>>,
  convert: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, convert(value, key)]));
}

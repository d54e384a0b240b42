import type { FastifyInstance } from 'fastify';
import { readAclRules } from '../../documents/acl.js';
import { Fields } from '../../documents/body/fields.js';
import { quoted, type BodyNode } from '../../documents/body/node.js';
import { parseChoice } from '../../documents/body/values.js';
import { aclKinds, catalogModes, type Acl, type AclKind, type AclRule } from '../../policy/model.js';
import type { Store } from '../../store/model.js';
import { mediaTypeOf } from '../../text/decode.js';
import { InputError } from '../../text/input-error.js';
import { element } from '../../xml/write.js';
import { emptyAnswer, jsonAnswer, xmlAnswer, type Answer } from '../http/answer.js';
import { HttpError } from '../http/errors.js';
import { formatOf, syntaxOfType, type Format } from '../http/format.js';
import { route, type Call } from '../http/route.js';
import type { Content } from '../openapi/model.js';
import { choice, formatQuery, notAcceptable, record, text, xmlOrJson } from '../openapi/schema.js';
import { AclSet } from './edit.js';

const examples = { layers: 'topp.*.r', services: 'wfs.Transaction', rest: '/rest/layers/**;GET' } as const;
const unsupportedType = { 415: 'Content-Type is neither XML nor JSON' };

/** GeoServer's own access rules. */
export function aclRoutes(app: FastifyInstance, store: Store): void {
  catalogRoutes(app, store);
  for (const kind of aclKinds) ruleRoutes(app, store, kind);
}

function catalogRoutes(app: FastifyInstance, store: Store): void {
  const content = xmlOrJson(record({ mode: choice(catalogModes) }, 'catalog'));

  const read = {
    summary: 'Read the catalog mode',
    query: formatQuery,
    responses: { 200: { description: 'The mode', content }, ...notAcceptable },
  };
  route(app, ['GET', '/catalog'], read, (call) => {
    const mode = store.snapshot.policy.acl.catalogMode;
    const { syntax, type } = formatOf(call, 'json');
    if (syntax === 'json') return jsonAnswer({ mode }, type);
    return xmlAnswer(element('catalog', {}, element('mode', {}, mode)), type);
  });

  const set = {
    summary: 'Set the catalog mode',
    body: content,
    responses: { 200: 'Set', 404: 'The body is malformed', ...unsupportedType, 422: 'There is no such mode' },
  };
  route(app, ['PUT', '/catalog'], set, async (call) => {
    const mode = await readBody(call, 404, (root) => new Fields(root).text('mode'));
    if (mode === undefined) throw new HttpError(404, 'Element mode is missing');
    const catalogMode = parseChoice(mode, catalogModes);
    if (!catalogMode) {
      throw new HttpError(422, `Invalid mode ${quoted(mode)}: expected one of ${catalogModes.join(', ')}`);
    }
    return save(store, call, (acl) => ({ ...acl, catalogMode }));
  });
}

function ruleRoutes(app: FastifyInstance, store: Store, kind: AclKind): void {
  const content = rulesContent(examples[kind]);

  const list = {
    summary: `List the rules on ${kind}`,
    query: formatQuery,
    responses: { 200: { description: 'All rules', content }, ...notAcceptable },
  };
  route(app, ['GET', `/${kind}`], list, (call) =>
    rulesAnswer(store.snapshot.policy.acl[kind], formatOf(call, 'json')),
  );

  for (const [method, edit, summary, conflict] of [
    ['POST', 'add', `Add rules on ${kind}, all or none`, 'One of the rules exists'],
    ['PUT', 'change', `Change rules on ${kind}, all or none`, 'One of the rules does not exist'],
  ] as const) {
    const responses = {
      200: 'Done',
      409: conflict,
      ...unsupportedType,
      422: 'A name is invalid',
      500: 'The body is malformed',
    };
    route(app, [method, `/${kind}`], { summary, body: content, responses }, async (call) => {
      const rules = await readBody(call, 500, readAclRules);
      return save(store, call, (acl) => new AclSet(acl, kind)[edit](rules));
    });
  }

  const remove = {
    summary: `Delete one rule on ${kind}`,
    params: { rule: text(`Its name, such as ${examples[kind]}`) },
    responses: { 200: 'Deleted', 404: 'There is no such rule', 422: 'The name is invalid' },
  };
  route(app, ['DELETE', `/${kind}/*`], remove, (call) =>
    save(store, call, (acl) => new AclSet(acl, kind).remove(call.param('*') ?? '')),
  );
}

function rulesContent(example: string): Content {
  return xmlOrJson(
    { type: 'string', example: `<rules><rule resource="${example}">A,B</rule></rules>` },
    {
      type: 'object',
      additionalProperties: text('Roles, with commas between, or *'),
      example: { [example]: 'A,B' },
    },
  );
}

function rulesAnswer(rules: readonly AclRule[], { syntax, type }: Format): Answer {
  if (syntax === 'json') {
    return jsonAnswer(Object.fromEntries(rules.map(({ resource, roles }) => [resource, roles])), type);
  }
  const items = rules.map(({ resource, roles }) => element('rule', { resource }, roles));
  return xmlAnswer(element('rules', {}, items), type);
}

/** The specification has its own statuses for a malformed body. */
async function readBody<Value>(
  call: Call,
  malformed: number,
  read: (root: BodyNode) => Value,
): Promise<Value> {
  const syntax = syntaxOfType(mediaTypeOf(call.request.headers['content-type']));
  if (!syntax) throw new HttpError(415, 'Content-Type must be application/xml or application/json');
  try {
    return read(await call.body(syntax));
  } catch (cause) {
    throw cause instanceof InputError ? new HttpError(malformed, cause.message, { cause }) : cause;
  }
}

async function save(store: Store, { actor }: Call, edit: (acl: Acl) => Acl): Promise<Answer> {
  await store.write(actor, (tx) => tx.setAcl(edit(tx.acl)));
  return emptyAnswer;
}

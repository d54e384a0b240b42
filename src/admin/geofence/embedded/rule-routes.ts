import type { FastifyInstance } from 'fastify';
import { idOf, type Edits } from '../../../documents/batch/run.js';
import { checkRoot } from '../../../documents/body/fields.js';
import { readInput, type Codec } from '../../../documents/embedded/codec.js';
import { insertRule, updateRule } from '../../../documents/rules/apply.js';
import type { AnyContent } from '../../../documents/rules/model.js';
import type { Store } from '../../../store/model.js';
import { versionOf } from '../../../store/version.js';
import { element } from '../../../xml/write.js';
import { createdAnswer, emptyAnswer, jsonAnswer, xmlAnswer } from '../../http/answer.js';
import { formatOf } from '../../http/format.js';
import { route, type Call } from '../../http/route.js';
import { created, formatQuery, notAcceptable, pagingQuery, text } from '../../openapi/schema.js';
import { moveRules } from '../move-rules.js';
import { duplicateRule, filterQuery, moveRoute, noSuchRule } from '../rule-docs.js';
import { findRule, selectRules } from '../select-rules.js';
import { listAnswer } from './list.js';
import { oneRule, ruleCount, ruleList } from './schemas.js';

const ifMatch = { 'If-Match': text('The ETag of the rule as it was read; 409 if it has changed since') };

export function editsOf<Content extends AnyContent>(codec: Codec<Content>): Edits {
  const { kind } = codec;
  return {
    insert: (tx, payload) => insertRule(tx, kind, readInput(tx, codec, payload)),
    update: (tx, target, payload) =>
      updateRule(tx, kind, { id: idOf(target), input: readInput(tx, codec, payload) }),
    delete: (tx, target) => kind.editorIn(tx).delete(idOf(target)),
  };
}

export function readRoutes<Content extends AnyContent>(
  app: FastifyInstance,
  store: Store,
  codec: Codec<Content>,
): void {
  const { kind, root } = codec;
  const base = `/${kind.service}`;

  const list = {
    summary: `List ${kind.noun}s by priority`,
    query: { ...filterQuery, ...pagingQuery, ...formatQuery },
    responses: {
      200: { description: 'count is the size of this page', content: ruleList(root) },
      ...notAcceptable,
    },
  };
  route(app, ['GET', base], list, async (call) => {
    const rules = await selectRules(store.snapshot, kind, call.query, 'embedded');
    return listAnswer(codec, call.query.pageOf(rules), formatOf(call, 'xml'));
  });

  const count = {
    summary: `Count ${kind.noun}s`,
    query: { ...filterQuery, ...formatQuery },
    responses: { 200: { description: 'The count', content: ruleCount(root) }, ...notAcceptable },
  };
  route(app, ['GET', `${base}/count`], count, async (call) => {
    const { length } = await selectRules(store.snapshot, kind, call.query, 'embedded');
    const { syntax, type } = formatOf(call, 'xml');
    if (syntax === 'json') return jsonAnswer({ count: length, rules: null }, type);
    return xmlAnswer(element(`${root}s`, { count: length }), type);
  });

  const found = { description: `The ${kind.noun}`, content: oneRule(root), headers: { ETag: 'Its version' } };
  const read = {
    summary: `Read one ${kind.noun}`,
    query: formatQuery,
    responses: { 200: found, 404: noSuchRule, ...notAcceptable },
  };
  route(app, ['GET', `${base}/id/:id`], read, (call) => {
    const rule = findRule(store.snapshot, kind, call.id());
    const { syntax, type } = formatOf(call, 'xml');
    const json = codec.json(rule);
    // The specification wraps the rule, and GeoServer does not.
    const answer =
      syntax === 'xml' ? xmlAnswer(codec.xml(rule), type) : jsonAnswer({ [root]: json, ...json }, type);
    return { ...answer, headers: { etag: `"${versionOf(rule)}"` } };
  });
}

export function writeRoutes<Content extends AnyContent>(
  app: FastifyInstance,
  store: Store,
  codec: Codec<Content>,
): void {
  const { kind, root } = codec;
  const base = `/${kind.service}`;
  const body = oneRule(root);

  const insert = { summary: `Add one ${kind.noun}`, body, responses: { 201: created, 409: duplicateRule } };
  route(app, ['POST', base], insert, async (call) => {
    const payload = checkRoot(await call.body(), root);
    const { id } = await store.write(call.actor, (tx) => editsOf(codec).insert(tx, payload));
    return createdAnswer(id, call.locationOf(id));
  });

  for (const [method, summary] of [
    ['POST', `Change the given fields of one ${kind.noun}; an empty value or * clears a field`],
    ['PUT', `Replace one ${kind.noun}; access, priority and instance stay if left out`],
  ] as const) {
    const responses = { 200: 'Changed', 404: noSuchRule, 409: duplicateRule };
    route(app, [method, `${base}/id/:id`], { summary, headers: ifMatch, body, responses }, async (call) => {
      const update = { id: call.id(), replace: method === 'PUT', ifVersion: versionIn(call) };
      const payload = checkRoot(await call.body(), root);
      await store.write(call.actor, (tx) =>
        updateRule(tx, kind, { ...update, input: readInput(tx, codec, payload) }),
      );
      return emptyAnswer;
    });
  }

  const remove = {
    summary: `Delete one ${kind.noun}`,
    headers: ifMatch,
    responses: { 200: 'Deleted', 404: noSuchRule, 409: 'The rule has changed' },
  };
  route(app, ['DELETE', `${base}/id/:id`], remove, async (call) => {
    await store.write(call.actor, (tx) =>
      kind.editorIn(tx).delete(call.id(), { ifVersion: versionIn(call) }),
    );
    return emptyAnswer;
  });

  const moved = { description: 'The moved rules', content: ruleList(root) };
  const move = {
    ...moveRoute,
    summary: `Move ${kind.noun}s to a priority`,
    responses: { 200: moved, 404: noSuchRule, ...notAcceptable },
  };
  route(app, ['GET', `${base}/move`], move, async (call) => {
    const format = formatOf(call, 'xml');
    return listAnswer(codec, await moveRules(store, kind, call), format);
  });
}

function versionIn({ request }: Call): string | undefined {
  return /^(?:W\/)?"?([\w-]+)/.exec(request.headers['if-match'] ?? '')?.[1];
}

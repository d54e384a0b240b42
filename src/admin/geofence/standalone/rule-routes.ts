import type { FastifyInstance } from 'fastify';
import { payloadNames } from '../../../documents/batch/read.js';
import { unwrap } from '../../../documents/body/fields.js';
import { adminRuleKind, ruleKind } from '../../../documents/rules/kinds.js';
import type { AnyContent, RuleKind } from '../../../documents/rules/model.js';
import { ruleXml } from '../../../documents/standalone/write-rules.js';
import {
  createdAnswer,
  emptyAnswer,
  streamedAnswer,
  textAnswer,
  xmlAnswer,
  xmlList,
} from '../../http/answer.js';
import { route } from '../../http/route.js';
import {
  created,
  flag,
  integer,
  pagingQuery,
  plainText,
  text,
  xmlOrJson,
  xmlText,
} from '../../openapi/schema.js';
import { moveRules } from '../move-rules.js';
import { duplicateRule, filterQuery, moveRoute, noSuchRule } from '../rule-docs.js';
import { findRule, selectRules } from '../select-rules.js';
import { usesGeofence3Names, type StandaloneOptions } from './context.js';
import { edits } from './edits.js';
import * as schemas from './schemas.js';

const shapes = {
  rules: { list: 'RuleList', item: 'Rule', schema: schemas.rule, listSchema: schemas.ruleList },
  adminrules: {
    list: 'AdminRuleList',
    item: 'adminrule',
    schema: schemas.adminRule,
    listSchema: schemas.adminRuleList,
  },
};

export function ruleRoutes(app: FastifyInstance, options: StandaloneOptions): void {
  readRoutes(app, options, ruleKind);
  writeRoutes(app, options, ruleKind);
  readRoutes(app, options, adminRuleKind);
  writeRoutes(app, options, adminRuleKind);
}

function readRoutes<Content extends AnyContent>(
  app: FastifyInstance,
  options: StandaloneOptions,
  kind: RuleKind<Content>,
): void {
  const { service, noun } = kind;
  const shape = shapes[service];

  const list = {
    summary: `List ${noun}s by priority`,
    query: { ...filterQuery, ...pagingQuery, full: flag('Include the constraints') },
    responses: { 200: xmlText('The list', shape.listSchema) },
  };
  route(app, ['GET', `/${service}`], list, async (call) => {
    const { snapshot } = options.store;
    const isGeofence3 = usesGeofence3Names(options, call);
    const item = isGeofence3 ? shape.item.toLowerCase() : shape.item;
    const full = call.query.boolean('full') ?? isGeofence3;
    const rules = call.query.pageOf(await selectRules(snapshot, kind, call.query, 'standalone'));
    const parts = xmlList(shape.list, {}, rules, (rule) => ruleXml(item, rule, snapshot, full));
    return streamedAnswer(parts, 'text/xml');
  });

  const count = {
    summary: `Count ${noun}s`,
    query: filterQuery,
    responses: { 200: plainText('The count', integer()) },
  };
  route(app, ['GET', `/${service}/count`], count, async ({ query }) =>
    textAnswer((await selectRules(options.store.snapshot, kind, query, 'standalone')).length),
  );

  const read = {
    summary: `Read one ${noun}`,
    responses: { 200: xmlText(`The ${noun}`, { ...shape.schema, xml: { name: 'Rule' } }), 404: noSuchRule },
  };
  route(app, ['GET', `/${service}/id/:id`], read, (call) => {
    const { snapshot } = options.store;
    return xmlAnswer(ruleXml('Rule', findRule(snapshot, kind, call.id()), snapshot, true));
  });
}

function writeRoutes<Content extends AnyContent>(
  app: FastifyInstance,
  { store }: StandaloneOptions,
  kind: RuleKind<Content>,
): void {
  const { service, noun } = kind;
  const body = xmlOrJson(shapes[service].schema);
  const okOrAbsent = { 200: plainText('OK', text()), 404: noSuchRule };

  const insert = {
    summary: `Add one ${noun}`,
    body,
    responses: { 201: created, 404: 'There is no such user, group or instance', 409: duplicateRule },
  };
  route(app, ['POST', `/${service}`], insert, async (call) => {
    const payload = unwrap(await call.body(), ...payloadNames[service]);
    const { id } = await store.write(call.actor, (tx) => edits[service].insert(tx, payload));
    return createdAnswer(id, call.locationOf(id));
  });

  const update = {
    summary: `Change the given fields of one ${noun}; an empty value or * clears a field`,
    body,
    responses: { 200: 'Changed', 404: 'There is no such rule, user, group or instance', 409: duplicateRule },
  };
  route(app, ['PUT', `/${service}/id/:id`], update, async (call) => {
    const payload = unwrap(await call.body(), ...payloadNames[service]);
    await store.write(call.actor, (tx) => edits[service].update(tx, { id: call.id() }, payload));
    return emptyAnswer;
  });

  const remove = { summary: `Delete one ${noun}`, responses: okOrAbsent };
  route(app, ['DELETE', `/${service}/id/:id`], remove, async (call) => {
    await store.write(call.actor, (tx) => kind.editorIn(tx).delete(call.id()));
    return textAnswer('OK\n');
  });

  const move = { ...moveRoute, summary: `Move ${noun}s to a priority`, responses: okOrAbsent };
  route(app, ['GET', `/${service}/move`], move, async (call) => {
    await moveRules(store, kind, call);
    return textAnswer('OK\n');
  });
}

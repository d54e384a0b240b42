import type { FastifyInstance } from 'fastify';
import { payloadNames } from '../../../documents/batch/read.js';
import { unwrap } from '../../../documents/body/fields.js';
import type { Entity } from '../../../store/model.js';
import {
  createdAnswer,
  emptyAnswer,
  streamedAnswer,
  textAnswer,
  xmlAnswer,
  xmlList,
  type Answer,
} from '../../http/answer.js';
import { route, type Call } from '../../http/route.js';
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
import { pathsTo, refIn, usesGeofence3Names, type StandaloneOptions } from './context.js';
import { edits } from './edits.js';
import { nameLike } from './name-like.js';
import { groups, instances, users, type Resource } from './resources.js';

const filter = {
  nameLike: text('Ignores case; % is any text, and without it the pattern may stand anywhere'),
};

export function entityRoutes(app: FastifyInstance, options: StandaloneOptions): void {
  const add = <Stored extends Entity>(resource: Resource<Stored>): void => {
    readRoutes(app, options, resource);
    writeRoutes(app, options, resource);
  };
  add(users);
  add(groups);
  add(instances);
  membershipRoutes(app, options);
}

function readRoutes<Stored extends Entity>(
  app: FastifyInstance,
  options: StandaloneOptions,
  resource: Resource<Stored>,
): void {
  const { service, noun, roots, tableIn } = resource;
  const select = (call: Call): readonly Stored[] => {
    const fits = nameLike(call.param('nameLike') ?? call.query.text('nameLike') ?? '%');
    return tableIn(options.store.snapshot)
      .list()
      .filter(({ name }) => fits(name));
  };

  const list = {
    summary: `List ${service} by name`,
    query: { ...filter, ...pagingQuery },
    responses: { 200: xmlText('The list', resource.listSchema) },
  };
  route(app, ['GET', `/${service}`], list, (call) =>
    streamedAnswer(xmlList(roots.list, {}, call.query.pageOf(select(call)), resource.itemXml), 'text/xml'),
  );

  const count = { summary: `Count ${service}`, responses: { 200: plainText('The count', integer()) } };
  const countAnswer = (call: Call): Answer => textAnswer(select(call).length);
  route(app, ['GET', `/${service}/count`], { ...count, query: filter }, countAnswer);
  route(app, ['GET', `/${service}/count/:nameLike`], { ...count, params: filter }, countAnswer);

  const read = {
    summary: `Read one ${noun}`,
    responses: { 200: xmlText(`The ${noun}`, resource.schema), 404: `There is no such ${noun}` },
  };
  for (const path of pathsTo(noun)) {
    route(app, ['GET', `/${service}${path}`], read, (call) => {
      const { snapshot } = options.store;
      const root = usesGeofence3Names(options, call) ? roots.oneInGeofence3 : roots.one;
      return xmlAnswer(resource.xml(root, tableIn(snapshot).get(refIn(call, noun)), snapshot));
    });
  }
}

function writeRoutes<Stored extends Entity>(
  app: FastifyInstance,
  { store }: StandaloneOptions,
  { service, noun, schema }: Resource<Stored>,
): void {
  const body = xmlOrJson(schema);
  const absent = { 404: `There is no such ${service === 'users' ? 'user or group' : noun}` };

  const responses = {
    201: created,

    409: 'The name or extId is taken',
  };
  const insert = {
    summary: `Add one ${noun}`,
    body,
    responses: service === 'users' ? { ...responses, ...absent } : responses,
  };
  route(app, ['POST', `/${service}`], insert, async (call) => {
    const payload = unwrap(await call.body(), ...payloadNames[service]);
    const { id } = await store.write(call.actor, (tx) => edits[service].insert(tx, payload));
    return createdAnswer(id, call.locationOf(id));
  });

  const update = {
    summary: `Change the given fields of one ${noun}`,
    body,
    responses: { 200: 'Changed', ...absent },
  };
  const remove = {
    summary: `Delete one ${noun}`,
    query: { cascade: flag(`Also delete the rules that name the ${noun}`) },
    responses: {
      200: plainText('OK', text()),
      404: `There is no such ${noun}`,
      409: `A rule names the ${noun}`,
    },
  };
  for (const path of pathsTo(noun)) {
    route(app, ['PUT', `/${service}${path}`], update, async (call) => {
      const payload = unwrap(await call.body(), ...payloadNames[service]);
      await store.write(call.actor, (tx) => edits[service].update(tx, refIn(call, noun), payload));
      return emptyAnswer;
    });
    route(app, ['DELETE', `/${service}${path}`], remove, async (call) => {
      const cascade = call.query.boolean('cascade') ?? false;
      await store.write(call.actor, (tx) => edits[service].delete(tx, refIn(call, noun), cascade));
      return textAnswer('OK\n');
    });
  }
}

function membershipRoutes(app: FastifyInstance, { store }: StandaloneOptions): void {
  const paths = pathsTo('user').flatMap((user) =>
    pathsTo('group').map((group) => `/users${user}/group${group}`),
  );
  const responses = { 200: 'Done', 404: 'There is no such user or group' };
  for (const [method, edit, summary] of [
    ['PUT', 'join', 'Add a user to a group'],
    ['DELETE', 'leave', 'Take a user out of a group'],
  ] as const) {
    for (const path of paths) {
      route(app, [method, path], { summary, responses }, async (call) => {
        await store.write(call.actor, (tx) => tx.users[edit](refIn(call, 'user'), refIn(call, 'group')));
        return emptyAnswer;
      });
    }
  }
}

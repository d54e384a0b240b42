import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Directory, Entity, Store } from '../../store/model.js';
import { HttpError } from '../http/errors.js';
import { groups, instances, users, type EntityKind } from './directory-kinds.js';
import { requireFresh, versionOfValue } from './fresh.js';
import { apiRoute } from './route.js';
import { holdsAll, wordsOf } from './search.js';
import { idParams as params, ifVersion, staleError, windowQuery } from './shapes/paging.js';

export function directoryRoutes(app: FastifyInstance, store: Store): void {
  entityRoutes(app, store, users);
  entityRoutes(app, store, groups);
  entityRoutes(app, store, instances);
}

function entityRoutes<T extends Entity, Input, Fields>(
  app: FastifyInstance,
  store: Store,
  kind: EntityKind<T, Input, Fields>,
): void {
  const { noun, input, shown, tableIn, editorIn, fieldsOf } = kind;
  const path = `/${noun}s`;
  const absent = { 404: `There is no such ${noun}` };

  function show(entity: T, directory: Directory = store.snapshot): object {
    const { id, name, createdAt } = entity;
    return { id, name, createdAt, version: versionOfValue(entity), ...kind.show(entity, directory) };
  }

  function checkEdit(entity: T, actor: string, edit: { ifVersion?: string; fields?: Input }): void {
    requireFresh(`The ${noun} ${entity.name}`, versionOfValue(entity), edit.ifVersion);
    if (kind.locksOut?.(entity, actor, edit.fields)) {
      throw new HttpError(400, 'That would lock you out. Another administrator can do it');
    }
  }

  apiRoute(app, {
    method: 'GET',
    path,
    summary: `List a window of the ${noun}s, by name`,
    query: windowQuery,
    response: z.object({ total: z.int(), matched: z.int(), items: z.array(shown) }),
    handle({ query: { filter, offset, limit } }) {
      const { snapshot } = store;
      const words = wordsOf(filter);
      const all = tableIn(snapshot).list();
      const matched = all.filter((entity) =>
        holdsAll([entity.name, ...kind.searched(entity, snapshot)], words),
      );
      const items = matched.slice(offset, offset + limit).map((entity) => show(entity, snapshot));
      return { total: all.length, matched: matched.length, items };
    },
  });

  apiRoute(app, {
    method: 'POST',
    path,
    summary: `Add one ${noun}`,
    body: z.strictObject({ name: z.string(), fields: input }),
    status: 201,
    response: shown,
    errors: { 409: 'The name is taken' },
    handle: async ({ body: { name, fields }, actor }) =>
      show(await store.write(actor, (tx) => editorIn(tx).insert({ ...fieldsOf(fields), name }))),
  });

  apiRoute(app, {
    method: 'PUT',
    path: `${path}/:id`,
    summary: `Change the given fields of one ${noun}`,
    description: 'An empty text clears a field.',
    params,
    body: z.strictObject({ fields: input, ifVersion }),
    response: shown,
    errors: { ...absent, ...staleError },
    handle: async ({ params: ref, body, actor }) =>
      show(
        await store.write(actor, (tx) => {
          checkEdit(editorIn(tx).get(ref), actor, body);
          return editorIn(tx).update(ref, fieldsOf(body.fields));
        }),
      ),
  });

  apiRoute(app, {
    method: 'DELETE',
    path: `${path}/:id`,
    summary: `Delete one ${noun}`,
    params,
    query: z.strictObject({
      ifVersion,
      cascade: z.stringbool().default(false).describe(`Also delete the rules that name the ${noun}`),
    }),
    status: 204,
    errors: { ...absent, ...staleError, 409: `A rule names the ${noun}` },
    handle: ({ params: ref, query, actor }) =>
      store.write(actor, (tx) => {
        checkEdit(editorIn(tx).get(ref), actor, query);
        return editorIn(tx).delete(ref, query);
      }),
  });
}

import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { isExpired } from '../../store/keys.js';
import type { Key, Store, Table } from '../../store/model.js';
import { HttpError } from '../http/errors.js';
import { apiRoute } from './route.js';

const params = z.object({ id: z.coerce.number().int() });
const time = z.union([z.iso.datetime({ offset: true }), z.iso.date()], {
  error: 'expected a day such as 2030-01-31, or a time with its zone such as 2030-01-31T12:00:00Z',
});

const newKey = z.strictObject({
  user: z.string().describe('Whom the key stands for. The user need not be in the store'),
  roles: z.array(z.string()).max(1000).default([]).describe("Held on top of the user's stored groups"),
  description: z.string().nullish(),
  expiresAt: time.nullish().describe('A day means its start in UTC. Never, if absent'),
});

const shownKey = z.object({
  id: z.int(),
  user: z.string(),
  roles: z.array(z.string()).readonly(),
  description: z.string().nullable(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
  expired: z.boolean(),
});

const errors = { 404: 'There is no such key' };

function show(key: Key): z.infer<typeof shownKey> {
  const { id, userName, roles, description = null, createdAt, expiresAt = null } = key;
  return { id, user: userName, roles, description, createdAt, expiresAt, expired: isExpired(key) };
}

/** Console sessions share the table, and are no business of these routes. */
function authkeyIn(keys: Table<Key>, id: number): Key {
  const key = keys.byId(id);
  if (key?.purpose !== 'authkey') throw new HttpError(404, `Key not found: id ${id}`);
  return key;
}

export function keyRoutes(app: FastifyInstance, store: Store): void {
  apiRoute(app, {
    method: 'POST',
    path: '/keys',
    summary: 'Issue an authkey',
    description: 'Only this answer holds the key itself: it is stored as a hash.',
    body: newKey,
    status: 201,
    response: shownKey.extend({ key: z.string() }),
    async handle({ body: { user, roles, description, expiresAt }, actor, reply }) {
      const fields = {
        userName: user,
        roles,
        description: description ?? undefined,
        expiresAt: expiresAt ?? undefined,
      };
      const { key, secret } = await store.write(actor, ({ keys }) =>
        keys.issue({ ...fields, purpose: 'authkey' }),
      );
      reply.header('location', `/api/keys/${key.id}`);
      return { ...show(key), key: secret };
    },
  });

  apiRoute(app, {
    method: 'GET',
    path: '/keys',
    summary: 'List the authkeys, oldest first',
    query: z.strictObject({ user: z.string().optional() }),
    response: z.object({ keys: z.array(shownKey) }),
    handle: ({ query: { user } }) => ({
      keys: store.snapshot.keys
        .list()
        .filter((key) => key.purpose === 'authkey' && (user === undefined || key.userName === user))
        .sort((a, b) => a.id - b.id)
        .map(show),
    }),
  });

  apiRoute(app, {
    method: 'GET',
    path: '/keys/:id',
    summary: 'Describe an authkey',
    params,
    response: shownKey,
    errors,
    handle: ({ params: { id } }) => show(authkeyIn(store.snapshot.keys, id)),
  });

  apiRoute(app, {
    method: 'PUT',
    path: '/keys/:id',
    summary: 'Change when an authkey expires',
    params,
    body: z.strictObject({ expiresAt: time.nullable().describe('null for never') }),
    response: shownKey,
    errors,
    handle: ({ params: { id }, body, actor }) =>
      store.write(actor, async ({ keys }) =>
        show(await keys.setExpiry(authkeyIn(keys, id).id, body.expiresAt ?? undefined)),
      ),
  });

  apiRoute(app, {
    method: 'DELETE',
    path: '/keys/:id',
    summary: 'Revoke an authkey',
    params,
    status: 204,
    errors,
    handle: ({ params: { id }, actor }) =>
      store.write(actor, ({ keys }) => keys.revoke(authkeyIn(keys, id).id)),
  });
}

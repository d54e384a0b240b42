import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Store } from '../../store/model.js';
import { apiRoute } from './route.js';

const subject = z.enum(['rule', 'adminRule', 'acl']);
const state = z.looseObject({}).nullable();

const query = z.strictObject({
  ruleId: z.coerce.number().int().optional().describe('Of a rule, unless subject is adminRule'),
  subject: subject.optional(),
  actor: z.string().optional().describe('Who made the change'),
  page: z.coerce.number().int().min(0).max(1e9).default(0),
  entries: z.coerce.number().int().min(1).max(1000).default(100),
});

const entry = z.object({
  id: z.int(),
  revision: z.int(),
  at: z.iso.datetime(),
  actor: z.string(),
  subject,
  ruleId: z.int().nullable(),
  action: z.enum(['insert', 'update', 'move', 'delete']),
  before: state,
  after: state,
});

export function historyRoutes(app: FastifyInstance, store: Store): void {
  apiRoute(app, {
    method: 'GET',
    path: '/history',
    summary: 'List who changed which rule and when, newest first',
    query,
    response: z.object({ total: z.int(), entries: z.array(entry) }),
    errors: { 503: 'The database cannot be reached' },
    handle: ({ query: { page, entries, ...filter } }) =>
      store.history({ ...filter, offset: page * entries, limit: entries }),
  });
}

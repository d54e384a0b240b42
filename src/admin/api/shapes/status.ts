import { z } from 'zod';

const link = z.enum(['up', 'down', 'off']);

export const session = z.object({
  user: z.string().nullable().describe('The administrator who is logged in'),
  demo: z.boolean(),
});

export const status = z.object({
  ready: z.boolean(),
  reportOnly: z.boolean(),
  audited: z.boolean(),
  instance: z.string(),
  upstream: z.object({
    nodes: z.array(z.object({ url: z.string(), healthy: z.boolean(), active: z.int() })),
    queued: z.int(),
  }),
  store: z.object({
    engine: z.enum(['sqlite', 'postgres']),
    database: z.enum(['up', 'down']),
    notices: link,
    revision: z.int(),
    syncedAt: z.iso.datetime(),
    rules: z.int(),
    users: z.int(),
    groups: z.int(),
  }),
  catalog: z.object({
    loaded: z.boolean(),
    via: z.string().optional(),
    checkedAt: z.iso.datetime().optional(),
    error: z.string().optional(),
    layers: z.int(),
    groups: z.int(),
  }),
  cache: z.object({ areas: z.int(), shared: link }),
});

export const denial = z.looseObject({
  id: z.string(),
  time: z.iso.datetime(),
  user: z.string().nullable(),
  roles: z.array(z.string()),
  ip: z.string().optional(),
  method: z.string(),
  url: z.string(),
  service: z.string().optional(),
  request: z.string().optional(),
  decision: z.enum(['deny', 'would-deny']),
  layers: z.array(z.object({ name: z.string().optional(), decision: z.string(), rules: z.array(z.int()) })),
  revision: z.int().optional(),
  reason: z.string().optional(),
});

export type Session = z.infer<typeof session>;
export type Status = z.infer<typeof status>;
export type ShownDenial = z.infer<typeof denial>;

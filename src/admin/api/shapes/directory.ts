import { z } from 'zod';

const text = z.string().optional();
const flag = z.boolean().optional();
const identity = { id: z.int(), name: z.string(), createdAt: z.iso.datetime(), version: z.string() };

export const userFields = z.strictObject({
  fullName: text,
  emailAddress: text,
  enabled: flag,
  admin: flag,
  password: text,
  groups: z.array(z.string()).optional().describe('Replaces the membership'),
});

export const groupFields = z.strictObject({ enabled: flag });

export const instanceFields = z.strictObject({
  description: text,
  baseUrl: text,
  userName: text,
  password: text,
});

export const shownUser = userFields
  .omit({ password: true })
  .required({ enabled: true, admin: true, groups: true })
  .extend({ ...identity, hasPassword: z.boolean() });

export const shownGroup = z.object({ ...identity, enabled: z.boolean(), members: z.int() });

export const shownInstance = instanceFields
  .omit({ password: true })
  .extend({ ...identity, hasPassword: z.boolean() });

export type ShownUser = z.infer<typeof shownUser>;
export type ShownGroup = z.infer<typeof shownGroup>;
export type ShownInstance = z.infer<typeof shownInstance>;

import { z } from 'zod';

export const windowQuery = z.strictObject({
  filter: z.string().max(1000).default('').describe('Words that must all occur, in any letter case'),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(0).max(1000).default(100),
});

export const idParams = z.object({ id: z.coerce.number().int() });

export const ifVersion = z
  .string()
  .optional()
  .describe('The version that was read. If it is no longer the stored one, nothing changes');

export const staleError = { 412: 'Somebody changed it after ifVersion was read' };

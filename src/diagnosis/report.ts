import { z } from 'zod';
import { accessTypes, attributeAccesses, catalogModes } from '../policy/model.js';

const grant = z.enum(['ALLOW', 'DENY']);
const geometry = z.object({
  type: z.literal('MultiPolygon'),
  coordinates: z.array(z.array(z.array(z.array(z.number())))),
});

const roleTrace = z.object({
  role: z.string().nullable().describe('Null for a caller without roles'),
  grant,
  reason: z.string(),
  rules: z.array(
    z.object({
      id: z.int(),
      priority: z.int(),
      access: z.enum(accessTypes),
      effect: z
        .enum(['limited', 'allowed', 'denied', 'discarded', 'unreached', 'unreadable'])
        .describe(
          'discarded: a LIMIT in a walk that was denied; unreached: after the rule that ended the walk',
        ),
    }),
  ),
});

/** A decision with its reasons, as `/api/decisions` and `explain` give it. */
export const decisionReport = z.object({
  grant,
  reason: z.string(),
  cqlFilterRead: z.string().nullable(),
  cqlFilterWrite: z.string().nullable(),
  area: geometry.nullable(),
  clipArea: geometry.nullable(),
  attributes: z.record(z.string(), z.enum(attributeAccesses)).nullable(),
  allowedStyles: z.array(z.string()).readonly(),
  defaultStyle: z.string().nullable(),
  catalogMode: z.enum(catalogModes).nullable(),
  revision: z.int(),
  trace: z.array(roleTrace).describe("One walk for each of the caller's roles"),
  related: z
    .array(z.object({ name: z.string(), trace: z.array(roleTrace) }))
    .describe("The walks of the layer groups that bear on it, and of an EO group's root"),
  acl: z
    .array(
      z.object({
        kind: z.enum(['read', 'write', 'service']),
        resource: z.string(),
        roles: z.string(),
        allowed: z.boolean(),
      }),
    )
    .describe("The rules of GeoServer's own that decided"),
});

export type DecisionReport = z.infer<typeof decisionReport>;
export type RoleTrace = z.infer<typeof roleTrace>;

import { z } from 'zod';
import {
  accessTypes,
  attributeAccesses,
  catalogModes,
  layerTypes,
  spatialFilterTypes,
} from '../../../policy/model.js';

const text = z.string().optional();
const caller = { userName: text, roleName: text, instance: text, addressRange: text };

const limits = z.strictObject({
  allowedArea: text.describe('EWKT'),
  spatialFilterType: z.enum(spatialFilterTypes).optional(),
  catalogMode: z.enum(catalogModes).optional(),
});

const attribute = z.strictObject({ name: z.string(), dataType: text, access: z.enum(attributeAccesses) });

export const ruleContent = z.strictObject({
  access: z.enum(accessTypes),
  ...caller,
  validAfter: text,
  validBefore: text,
  service: text,
  request: text,
  subfield: text,
  workspace: text,
  layer: text,
  limits: limits.optional(),
  layerDetails: limits
    .extend({
      layerType: z.enum(layerTypes).optional(),
      defaultStyle: text,
      cqlFilterRead: text,
      cqlFilterWrite: text,
      allowedStyles: z.array(z.string()).readonly().optional(),
      attributes: z.array(attribute).readonly().optional(),
    })
    .optional(),
});

export const adminRuleContent = z.strictObject({
  access: z.enum(['ADMIN', 'USER']),
  ...caller,
  workspace: text,
});

export const stored = {
  id: z.int(),
  priority: z.int(),
  version: z.string().describe('Changes with the content, and not with the priority'),
};

export const limitKind = z.enum(['area', 'clip', 'filter', 'writeFilter', 'attributes', 'styles', 'mode']);

/** A row of the list leaves out the limits themselves, since one area may be megabytes long. */
export const ruleRow = ruleContent
  .omit({ limits: true, layerDetails: true })
  .extend({ ...stored, limitedBy: z.array(limitKind) });

export const adminRuleRow = adminRuleContent.extend(stored);

export const place = z.union([
  z.enum(['first', 'last']),
  z.strictObject({ before: z.int().describe('The id of another rule') }),
  z.strictObject({ after: z.int().describe('The id of another rule') }),
  z.strictObject({ priority: z.int() }),
]);

export type LimitKind = z.infer<typeof limitKind>;
export type RuleRow = z.infer<typeof ruleRow>;
export type AdminRuleRow = z.infer<typeof adminRuleRow>;
export type Place = z.infer<typeof place>;

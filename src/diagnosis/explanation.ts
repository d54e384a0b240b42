import { z } from 'zod';
import { callerQuery, optionalText } from './caller.js';
import { decisionReport } from './report.js';

export const explainQuery = callerQuery.extend({
  url: z.string().trim().min(1).describe('As the client sends it, whole or from the path on'),
  body: optionalText.describe('The XML or the form of a POST'),
});

export type ExplainQuery = Partial<z.output<typeof explainQuery>> & { readonly url: string };

export const explanation = z.object({
  caller: z.object({
    user: z.string().optional(),
    roles: z.array(z.string()).readonly(),
    instance: z.string().optional(),
    ip: z.string().optional(),
    date: z.string(),
  }),
  revision: z.int(),
  reportOnly: z
    .boolean()
    .describe('Whether the proxy only logs what is explained here, and enforces none of it'),
  service: z.string().optional(),
  request: z.string().optional(),
  outcome: z.enum(['served', 'refused']),
  refusal: z
    .object({
      status: z.int(),
      message: z.string(),
      cause: z.string().optional().describe('What the log would say, and the client is not told'),
    })
    .optional(),
  decisions: z.array(
    decisionReport.extend({
      layer: z.string().nullable(),
      through: z.array(z.string()).describe('The groups by which the layer was reached'),
      subfield: z.string().optional(),
    }),
  ),
  omittedDecisions: z.int(),
  requests: z
    .array(
      z.object({
        method: z.string(),
        url: z.string(),
        params: z.record(z.string(), z.union([z.string(), z.array(z.string()).readonly()]).optional()),
        xml: z.string().optional(),
      }),
    )
    .describe('What would be sent to GeoServer; nothing if the proxy answers by itself'),
  steps: z
    .array(z.object({ kind: z.string(), summary: z.string() }))
    .describe('What would be done to the answers'),
});

export type Explanation = z.infer<typeof explanation>;

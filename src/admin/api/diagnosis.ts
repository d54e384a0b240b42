import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { optionalText } from '../../diagnosis/caller.js';
import { check } from '../../diagnosis/check/check.js';
import { checkReport } from '../../diagnosis/check/findings.js';
import { explain } from '../../diagnosis/explain.js';
import { explainQuery, explanation } from '../../diagnosis/explanation.js';
import type { DiagnosisParts } from '../../diagnosis/parts.js';
import { apiRoute } from './route.js';

export function diagnosisRoutes(app: FastifyInstance, parts: DiagnosisParts): void {
  apiRoute(app, {
    method: 'POST',
    path: '/explain',
    summary: 'Tell what the proxy would do with a request, without doing it',
    body: explainQuery,
    response: explanation,
    handle: ({ body }) => explain(body, parts),
  });
  apiRoute(app, {
    method: 'GET',
    path: '/check',
    summary: 'Look for mistakes in the configuration, the upstream and the rules',
    query: z.strictObject({
      user: optionalText.describe('Whom to try the upstream as, when forwardAs is header'),
      offline: z.stringbool().optional().describe('Leave out all that needs the upstream'),
    }),
    response: checkReport,
    handle: ({ query }) => check(parts, query),
  });
}

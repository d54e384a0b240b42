import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { CatalogSource } from '../../catalog/model.js';
import { callerOf, callerQuery, optionalText } from '../../diagnosis/caller.js';
import { reportDecision, targetOf } from '../../diagnosis/decision.js';
import { decisionReport } from '../../diagnosis/report.js';
import { administers } from '../../policy/administration.js';
import type { AreaCache } from '../../policy/pending-area.js';
import { subjectOf } from '../../policy/subject.js';
import type { Store } from '../../store/model.js';
import { apiRoute } from './route.js';

export interface DecisionRouteOptions {
  readonly store: Store;
  /** The name that rules match when a question gives none. */
  readonly instance: string;
  readonly catalogs?: CatalogSource;
  readonly cache?: AreaCache;
}

const body = callerQuery.extend({
  service: z.string().min(1),
  request: z.string().min(1),
  subfield: optionalText.describe('The name of a WPS process'),
  workspace: optionalText.describe('Absent for a global layer group'),
  layer: optionalText.describe('Without the workspace prefix; it need not be published'),
});

export function decisionRoutes(app: FastifyInstance, options: DecisionRouteOptions): void {
  const { store, instance, catalogs, cache } = options;
  apiRoute(app, {
    method: 'POST',
    path: '/decisions',
    summary: 'Tell what a caller would get, and why',
    body,
    response: decisionReport.extend({
      adminRights: z.boolean().describe('Whether the admin rules let the caller administer the workspace'),
    }),
    handle: async ({ body: { service, request, subfield, workspace, layer, ...who } }) => {
      const { snapshot } = store;
      const caller = callerOf(who, snapshot, instance);
      const target = targetOf({ workspace, layer }, catalogs?.current());
      const question = { subject: subjectOf(caller), action: { service, request, subfield }, ...target };
      const adminRights = workspace !== undefined && administers(snapshot.policy, caller, workspace);
      return { ...(await reportDecision(snapshot.policy, question, cache)), adminRights };
    },
  });
}

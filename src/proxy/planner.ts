import type { Catalog, CatalogSource } from '../catalog/model.js';
import type { Links } from '../ogc/links.js';
import type { Access, OgcContext, OgcRequest, OgcSettings, Operation, Plan } from '../ogc/model.js';
import { HttpRefusal, Refusal } from '../ogc/refusal.js';
import { services } from '../ogc/services.js';
import type { Send } from '../upstream/model.js';
import { resolveScope } from './scope.js';

/** One request, and whom it is planned for. */
export interface PlanningJob {
  readonly request: OgcRequest;
  readonly operation: Operation;
  readonly scopeNames: readonly string[];
  readonly accessTo: (catalog: Catalog) => Access;
  readonly links: Links;
  readonly send: Send;
}

export interface Planned {
  readonly plan: Plan;
  readonly context: OgcContext;
}

export function operationOf(request: OgcRequest): Operation {
  return services[request.service].operation(request);
}

/** Resolves, decides and plans. The proxy runs the result, and `explain` prints it. */
export class Planner {
  constructor(
    private readonly catalogs: CatalogSource,
    private readonly settings: OgcSettings,
  ) {}

  async plan(job: PlanningJob): Promise<Planned> {
    if (!this.catalogs.current()) await this.catalogs.refreshAfterMiss();
    const catalog = this.catalogs.current();
    if (!catalog) {
      throw new Refusal(
        'UPSTREAM_FAILED',
        'The map server has not been reached yet, so its layers are unknown',
      );
    }
    let missed = false;
    try {
      return await this.planOn(catalog, job, () => (missed = true));
    } catch (error) {
      if (!missed || !(error instanceof Refusal || error instanceof HttpRefusal)) throw error;
      // The layer may have been published a moment ago.
      await this.catalogs.refreshAfterMiss();
      const fresh = this.catalogs.current();
      if (!fresh || fresh === catalog) throw error;
      return this.planOn(fresh, job, () => undefined);
    }
  }

  private async planOn(catalog: Catalog, job: PlanningJob, noteMiss: () => void): Promise<Planned> {
    const { request, operation, scopeNames, links, send } = job;
    const { settings } = this;
    let context: OgcContext = {
      catalog,
      scope: {},
      access: job.accessTo(catalog),
      links,
      settings,
      send,
      noteMiss,
    };
    if (scopeNames.length > 0) {
      context = { ...context, scope: await resolveScope(scopeNames, operation.action, context) };
    }
    const plan = await operation.plan(request, context);
    // Here as well as in the planners, so that no operation can forget it.
    context.access.requireService(operation.action);
    return { plan, context };
  }
}

import type { Catalog } from '../catalog/model.js';
import { createAccess, type Observation } from '../ogc/access/access.js';
import { Links } from '../ogc/links.js';
import type { OgcRequest, Plan } from '../ogc/model.js';
import { Challenge, HttpRefusal } from '../ogc/refusal.js';
import type { Action, Caller } from '../policy/model.js';
import type { Policy } from '../policy/policy.js';
import { subjectOf } from '../policy/subject.js';
import { admit } from '../proxy/admission.js';
import { dispatch } from '../proxy/dispatch.js';
import { failureReply, refusalOf } from '../proxy/failures.js';
import { operationOf } from '../proxy/planner.js';
import { contextPath, type OgcRoute, routeOf } from '../proxy/route.js';
import { publicBase, splitTarget } from '../proxy/target.js';
import { messageOf } from '../text/input-error.js';
import { encodeRequest } from '../upstream/encode.js';
import type { UpstreamRequest } from '../upstream/model.js';
import { callerOf } from './caller.js';
import { reportDecision } from './decision.js';
import type { ExplainQuery, Explanation } from './explanation.js';
import { type DiagnosisParts, sendAs } from './parts.js';

const shownDecisions = 500;

/** Takes a request as far as the proxy's plan for it. It may read from the upstream, and changes nothing. */
export function explain(query: ExplainQuery, parts: DiagnosisParts): Promise<Explanation> {
  return new Rehearsal(query, parts).explain();
}

class Rehearsal {
  private readonly policy: Policy;
  private readonly caller: Caller;
  private readonly links: Links;
  private readonly observed = new Map<string, Observation>();
  private catalog?: Catalog;
  private request?: OgcRequest;
  private action?: Action;

  constructor(
    private readonly query: ExplainQuery,
    private readonly parts: DiagnosisParts,
  ) {
    const { config, store, upstream } = parts;
    this.policy = store.snapshot.policy;
    this.caller = callerOf(query, store.snapshot, config.instance);
    this.links = new Links(
      publicBase(config.publicUrl ?? `http://localhost:${config.port}`),
      upstream.pool.urls,
    );
  }

  async explain(): Promise<Explanation> {
    const result = await this.outcome();
    return {
      caller: this.caller,
      revision: this.policy.revision,
      reportOnly: this.parts.config.reportOnly,
      service: this.action?.service,
      request: this.action?.request,
      ...result,
      decisions: await Promise.all(
        [...this.observed.values()].slice(0, shownDecisions).map((one) => this.report(one)),
      ),
      omittedDecisions: Math.max(this.observed.size - shownDecisions, 0),
    };
  }

  private async outcome(): Promise<Pick<Explanation, 'outcome' | 'refusal' | 'requests' | 'steps'>> {
    try {
      const { requests, steps } = await this.plan();
      return {
        outcome: 'served',
        requests: requests.map((request) => this.describe(request)),
        steps: steps.map(({ kind, summary }) => ({ kind, summary })),
      };
    } catch (error) {
      const { links, request } = this;
      const { status } = await failureReply(error, {
        links,
        request,
        loggedIn: this.caller.user !== undefined,
      });
      return { outcome: 'refused', refusal: { status, ...wordsFor(error) }, requests: [], steps: [] };
    }
  }

  private async plan(): Promise<Plan> {
    const { path, query } = splitTarget(this.query.url.replace(/#.*/s, ''));
    const route = routeOf(localPath(path, this.links.base));
    if (route.kind === 'ogc') return this.planOgc(route, query);

    const { caller, policy } = this;
    const method = this.query.body === undefined ? 'GET' : 'POST';
    admit(this.parts.config, route, { method, caller, policy, catalog: this.parts.catalogs.current() });
    return {
      requests: [],
      steps: [{ kind: 'pass', summary: `pass ${method} ${route.path} on to GeoServer` }],
    };
  }

  private async planOgc(route: OgcRoute, query: string): Promise<Plan> {
    const { caller, policy, links, parts } = this;
    const text = this.query.body;
    // The body is text by now, whatever encoding it declares.
    const contentType = `${text?.trimStart().startsWith('<') ? 'text/xml' : 'application/x-www-form-urlencoded'}; charset=utf-8`;
    const request = dispatch(route, {
      query,
      body: text === undefined ? undefined : Buffer.from(text),
      contentType,
    });
    this.request = request;
    const operation = operationOf(request);
    this.action = operation.action;
    const send = sendAs(caller, parts);
    const { plan } = await parts.planner.plan({
      request,
      operation,
      links,
      scopeNames: route.scopeNames,
      send: (upstream) =>
        upstream.write ? Promise.reject(new Error('Explaining never writes')) : send(upstream),
      accessTo: (catalog) => {
        this.catalog = catalog;
        return createAccess({
          policy,
          catalog,
          caller,
          cache: parts.areaCache,
          observe: (one) => this.note(one),
        });
      },
    });
    return plan;
  }

  private note(observation: Observation): void {
    const { action, published, through = [] } = observation;
    const names = [...through, published].map((each) => each?.qualifiedName);
    this.observed.set(JSON.stringify([action, published?.kind, names]), observation);
  }

  private async report({
    action,
    published,
    through = [],
  }: Observation): Promise<Explanation['decisions'][number]> {
    const question = {
      subject: subjectOf(this.caller),
      action,
      target: published,
      through,
      nesting: this.catalog,
    };
    return {
      layer: published?.qualifiedName ?? null,
      through: through.map((group) => group.qualifiedName),
      subfield: action.subfield,
      ...(await reportDecision(this.policy, question, this.parts.areaCache)),
    };
  }

  private describe(request: UpstreamRequest): Explanation['requests'][number] {
    const { method, target } = encodeRequest(request);
    const url = (this.parts.upstream.pool.preferredUrl ?? '') + target;
    return { method, url, params: { ...request.params }, xml: request.xml };
  }
}

function wordsFor(error: unknown): { message: string; cause?: string } {
  const told = error instanceof Challenge || error instanceof HttpRefusal ? error : refusalOf(error);
  const cause = told === error ? told.cause : error;
  const detail = cause === undefined ? undefined : messageOf(cause);
  return { message: told.message, cause: detail === told.message ? undefined : detail };
}

/** People paste the public URL, which may have another prefix, or type the path from `/wms` on. */
function localPath(path: string, publicUrl: string): string {
  const absolute = path.startsWith('/') ? path : `/${path}`;
  const prefix = [splitTarget(publicUrl).path, contextPath].find((each) =>
    `${absolute}/`.startsWith(`${each}/`),
  );
  return contextPath + absolute.slice(prefix?.length ?? 0);
}

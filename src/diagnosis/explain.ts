import type { Catalog } from '../catalog/model.js';
import type { Observation } from '../ogc/access/access.js';
import { Links } from '../ogc/links.js';
import type { Plan } from '../ogc/model.js';
import { Challenge, HttpRefusal } from '../ogc/refusal.js';
import type { Caller } from '../policy/model.js';
import { subjectOf } from '../policy/subject.js';
import { admit } from '../proxy/admission.js';
import type { Message } from '../proxy/dispatch.js';
import { failureReply, refusalOf } from '../proxy/failures.js';
import { isFrontPage } from '../proxy/front-page.js';
import { type Progress, type Requester, runPipeline } from '../proxy/pipeline.js';
import { contextPath, routeOf } from '../proxy/route.js';
import { publicBase, splitTarget } from '../proxy/target.js';
import type { Store } from '../store/model.js';
import { messageOf } from '../text/input-error.js';
import { encodeRequest } from '../upstream/encode.js';
import type { Send, UpstreamRequest } from '../upstream/model.js';
import { callerOf } from './caller.js';
import { reportDecision } from './decision.js';
import type { ExplainQuery, Explanation } from './explanation.js';
import { type DiagnosisParts, sendAs } from './parts.js';

const shownDecisions = 500;

/** Takes a request as far as the proxy's plan for it. It may read from the upstream, and changes nothing. */
export function explain(query: ExplainQuery, parts: DiagnosisParts): Promise<Explanation> {
  return new Rehearsal(query, parts).explain();
}

class Rehearsal implements Requester {
  readonly record: Progress = {};
  readonly links: Links;
  readonly send: Send;
  private readonly snapshot: Store['snapshot'];
  private readonly caller: Caller;
  private readonly observed = new Map<string, Observation>();
  private catalog?: Catalog;

  constructor(
    private readonly query: ExplainQuery,
    private readonly parts: DiagnosisParts,
  ) {
    const { config, store, upstream } = parts;
    this.snapshot = store.snapshot;
    this.caller = callerOf(query, store.snapshot, config.instance);
    this.links = new Links(
      publicBase(config.publicUrl ?? `http://localhost:${config.port}`),
      upstream.pool.urls,
    );
    const send = sendAs(this.caller, parts);
    this.send = (request) =>
      request.write ? Promise.reject(new Error('Explaining never writes')) : send(request);
  }

  identify(): Caller {
    return this.caller;
  }

  read(): Message {
    const { body } = this.query;
    const type = body?.trimStart().startsWith('<') ? 'text/xml' : 'application/x-www-form-urlencoded';
    return {
      query: this.target().query,
      body: body === undefined ? undefined : Buffer.from(body),
      // The body is text by now, whatever encoding it declares.
      contentType: `${type}; charset=utf-8`,
    };
  }

  noteDecision(observation: Observation, catalog: Catalog): void {
    const { action, published, through = [] } = observation;
    const names = [...through, published].map((each) => each?.qualifiedName);
    this.observed.set(JSON.stringify([action, published?.kind, names]), observation);
    this.catalog = catalog;
  }

  async explain(): Promise<Explanation> {
    const result = await this.outcome();
    return {
      caller: this.caller,
      revision: this.snapshot.policy.revision,
      reportOnly: this.parts.config.reportOnly,
      service: this.record.action?.service,
      request: this.record.action?.request,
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
      const { status } = await failureReply(error, {
        links: this.links,
        request: this.record.request,
        loggedIn: this.caller.user !== undefined,
      });
      return { outcome: 'refused', refusal: { status, ...wordsFor(error) }, requests: [], steps: [] };
    }
  }

  private target(): { path: string; query: string } {
    return splitTarget(this.query.url.replace(/#.*/s, ''));
  }

  private async plan(): Promise<Plan> {
    const { parts, caller, snapshot } = this;
    const route = routeOf(localPath(this.target().path, this.links.base));
    if (route.kind === 'ogc') {
      // The plan is the one that enforces the rules, and those of the revision that the report names.
      return runPipeline(
        { ...parts, config: { reportOnly: false }, store: { snapshot } },
        route,
        this,
        'plan',
      );
    }
    const method = this.query.body === undefined ? 'GET' : 'POST';
    if (isFrontPage(parts.config, route, method)) {
      return { requests: [], steps: [{ kind: 'page', summary: 'show the page that lists the services' }] };
    }
    admit(parts.config, route, {
      method,
      caller,
      policy: snapshot.policy,
      catalog: parts.catalogs.current(),
    });
    return {
      requests: [],
      steps: [{ kind: 'pass', summary: `pass ${method} ${route.path} on to GeoServer` }],
    };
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
      ...(await reportDecision(this.snapshot.policy, question, this.parts.areaCache)),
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

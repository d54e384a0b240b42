import type { Readable } from 'node:stream';
import type { Catalog, Group, Published, Scope } from '../catalog/model.js';
import type { Action, Caller, Decision } from '../policy/model.js';
import type { Send, UpstreamRequest, UpstreamResponse } from '../upstream/model.js';
import type { XmlElement } from '../xml/tree.js';
import type { Links } from './links.js';
import type { Params } from './params.js';
import type { Refusal } from './refusal.js';

export type ServiceName = 'WMS' | 'WFS' | 'WCS' | 'WPS' | 'TILES' | 'FEATURES';

/** A request as it arrived: decoded and sorted to a service, and not yet trusted. */
export interface OgcRequest {
  readonly service: ServiceName;
  /** As the client spelt it, from the XML root, the `request` parameter or the path; may be empty. */
  readonly operation: string;
  /** As the client spelt it, from the XML root or the `version` parameter. */
  readonly version?: string;
  /** Query and form fields together. */
  readonly params: Params;
  /** The root of an XML body. */
  readonly xml?: XmlElement;
  /** The decoded segments after `/wms`, `/ows`, `/gwc/service`, `/ogc/features/v1` and the like. */
  readonly subpath: readonly string[];
  readonly accept?: string;
}

/** What one caller may do, under one revision of the policy. */
export interface Access {
  readonly caller: Caller;
  /** Equal for two callers, or two moments, only if every decision is equal too. For the keys of caches. */
  readonly cacheKey: string;
  /**
   * Decides a layer or a group. `through` lists the groups by which it was reached, outermost first.
   * Without it, WMS and tile actions take account of the groups that hold the layer.
   */
  decide(action: Action, published: Published, through?: readonly Group[]): Promise<Decision>;
  /** Decides an action that names no layer, such as a WPS process. */
  decideAction(action: Action): Promise<Decision>;
  /** Whether the caller may know that the workspace exists. */
  seesWorkspace(action: Action, workspace: string): Promise<boolean>;
  /** Whether nothing at all is denied or limited, so that content which is not known can do no harm. */
  isUnrestricted(action: Action): Promise<boolean>;
  /** Throws a `Challenge` if GeoServer's service ACL denies it. Call it after resolving the layers. */
  requireService(action: Action): void;
}

export interface OgcSettings {
  /** Whether other processes may be asking the same GeoServer. */
  readonly isOneOfSeveral: boolean;
  /** Upper-case names of further parameters that are safe to pass on. */
  readonly passParameters: readonly string[];
  /** URL prefixes that a WPS input may refer to. */
  readonly wpsReferences: readonly string[];
}

export interface OgcContext {
  readonly catalog: Catalog;
  readonly scope: Scope;
  readonly access: Access;
  readonly links: Links;
  readonly settings: OgcSettings;
  /** For `respond`. `plan` uses it only to read: metadata, or the rows that an edit would change. */
  readonly send: Send;
  /**
   * Notes that a name was absent or hidden. If the request is then refused, the pipeline may refresh
   * the catalog and plan again. Call it in both cases, so that timing cannot tell them apart.
   */
  noteMiss(): void;
}

/** Work on the upstream's answer, such as `mask` or `strip`. */
export interface Step {
  readonly kind: string;
  /** One line for `explain`. */
  readonly summary: string;
}

/** A value: what to ask, and what to do with the answers. Operations extend it with what `respond` needs. */
export interface Plan {
  readonly requests: readonly UpstreamRequest[];
  readonly steps: readonly Step[];
}

export interface SingleRequestPlan extends Plan {
  readonly requests: readonly [UpstreamRequest];
}

/** The pipeline adds the caching headers. An `UpstreamResponse` as body is passed on as it comes. */
export interface Reply {
  readonly status: number;
  readonly contentType: string;
  /** Names in lower case. */
  readonly headers?: Readonly<Record<string, string | undefined>>;
  readonly body: string | Buffer | Readable | UpstreamResponse;
}

export interface Operation<P extends Plan = Plan> {
  /** The canonical names, for rules and the audit log. */
  readonly action: Action;
  /** Parses, resolves and decides. Throws a `Refusal` or a `Challenge`, and changes nothing upstream. */
  plan(request: OgcRequest, context: OgcContext): Promise<P>;
  respond(plan: P, context: OgcContext): Promise<Reply>;
}

export interface OgcService {
  /** Throws a `Refusal` for an unknown operation. */
  operation(request: OgcRequest): Operation;
  /** The exception in the version and format that the request asks for. Must cope with any request. */
  exception(refusal: Refusal, request: OgcRequest, links: Links): Reply | Promise<Reply>;
}

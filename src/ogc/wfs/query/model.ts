import type { Filter } from '../../../filter/model.js';
import type { XmlNode } from '../../../xml/tree.js';
import type { FeatureView } from '../../output/view.js';
import type { FeatureType, TypeName } from '../names.js';
import type { WfsVersion } from '../version.js';

export interface SortKey {
  readonly name: string;
  readonly descending: boolean;
}

/** What a query asks of its types. */
export interface Selection {
  readonly aliases: readonly string[];
  readonly filter: Filter;
  /** Absent for every attribute. */
  readonly propertyNames?: readonly string[];
  readonly sortBy: readonly SortKey[];
  readonly srsName?: string;
}

/** A query as the client wrote it. Several names make a join. */
export interface Query extends Selection {
  readonly kind: 'query';
  readonly names: readonly TypeName[];
}

export interface StoredQueryCall {
  readonly kind: 'stored';
  readonly id: string;
  /** By upper-case name. */
  readonly parameters: ReadonlyMap<string, readonly XmlNode[]>;
  readonly srsName?: string;
}

/** What applies to all the queries of a request. */
export interface Presentation {
  readonly version: WfsVersion;
  readonly outputFormat?: string;
  readonly hits: boolean;
  readonly count?: number;
  readonly startIndex?: number;
  /** By lower-case name. */
  readonly formatOptions: ReadonlyMap<string, string>;
  /** The parameters that the configuration lists as safe to pass on. */
  readonly passed: Readonly<Record<string, string>>;
}

export interface FeatureRequest extends Presentation {
  readonly queries: readonly (Query | StoredQueryCall)[];
}

/** A query on catalog layers, with plain attribute names and a CRS on every literal. */
export interface TypedQuery extends Selection {
  readonly types: readonly [FeatureType, ...FeatureType[]];
}

export interface BoundQuery {
  /** What the client asked. It holds nothing of the rules, so links may repeat it. */
  readonly asked: TypedQuery;
  /** The same under the caller's limits: what the upstream is sent. */
  readonly limited: TypedQuery;
  /** One for each type. */
  readonly views: readonly FeatureView[];
  /** The limit that the upstream cannot apply, in words for the client. Absent if it can apply them all. */
  readonly leftToProxy?: string;
}

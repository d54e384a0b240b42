import type { Feature, Geometry } from 'geojson';
import type { Layer } from '../../catalog/model.js';
import { callerOf } from '../../diagnosis/caller.js';
import { sendAs, type DiagnosisParts } from '../../diagnosis/parts.js';
import { printEcql } from '../../filter/ecql/print.js';
import type { Filter } from '../../filter/model.js';
import type { Principal } from '../../identity/model.js';
import { descendantsOf, textOf } from '../../xml/tree.js';
import { parseXml } from '../../xml/parse.js';

export interface FeatureQuery {
  readonly layer: Layer;
  readonly filter: Filter;
  readonly limit: number;
  /** All, unless given. */
  readonly attribute?: string;
  readonly srid?: number;
}

export interface FeaturePage {
  /** Absent where the layer is set up not to count. */
  readonly matched?: number;
  readonly features: readonly Feature<Geometry | null>[];
}

export type ReadFeatures = (query: FeatureQuery) => Promise<FeaturePage>;

/** Reads from GeoServer for an administrator. */
export function featureReader(parts: DiagnosisParts, { user, roles }: Principal): ReadFeatures {
  const { config, store } = parts;
  // A session holds no credentials that could be passed on.
  const forwardAs = config.forwardAs === 'caller' ? 'service' : config.forwardAs;
  const caller = callerOf({ user, roles: [...roles] }, store.snapshot, config.instance);
  const send = sendAs(caller, { ...parts, config: { ...config, forwardAs } });

  return async ({ layer, filter, limit, attribute, srid }) => {
    const params = {
      service: 'WFS',
      // The version in which x always comes first.
      version: '1.0.0',
      request: 'GetFeature',
      typeName: layer.qualifiedName,
      outputFormat: 'application/json',
      srsName: srid === undefined ? undefined : `EPSG:${srid}`,
      maxFeatures: String(limit),
      propertyName: attribute,
      cql_filter: filter.kind === 'include' ? undefined : printEcql(filter),
    };
    const response = await send({ path: '/wfs', params });
    const text = await response.text();
    if (response.status !== 200 || !response.contentType.includes('json')) {
      throw new Error(exceptionIn(text) ?? `status ${response.status}`);
    }
    const { totalFeatures, features = [] } = JSON.parse(text) as Partial<FeaturePage> & {
      totalFeatures?: unknown;
    };
    return { matched: typeof totalFeatures === 'number' ? totalFeatures : undefined, features };
  };
}

function exceptionIn(text: string): string | undefined {
  try {
    const found = [...descendantsOf(parseXml(text))].find(({ name }) =>
      /^(ServiceException|ExceptionText)$/.test(name),
    );
    return textOf(found).slice(0, 300) || undefined;
  } catch {
    return undefined;
  }
}

import type { Catalog, LayerDetail } from '../../../catalog/model.js';
import { evaluate } from '../../../filter/evaluate/evaluate.js';
import type { Value } from '../../../filter/evaluate/values.js';
import { isKnownSrid } from '../../../geometry/crs/crs.js';
import { locate } from '../../../geometry/pixels/view.js';
import { boundsOf, growBounds } from '../../../geometry/shapes/positions.js';
import { offPlan } from '../../second-lock.js';
import { layerRuleFilter } from '../layers/filters.js';
import type { Found } from './found.js';
import type { QueriedLayer } from './properties.js';

/**
 * The second lock: each feature must be one that some layer of the request lets through. What an answer
 * does not tell, such as the value of an attribute that it lacks, is not held against it.
 */
export function checkFound(
  found: readonly Found[],
  plannedLayers: readonly QueriedLayer[],
  catalog: Catalog,
): void {
  for (const feature of found) {
    const named = plannedLayers.filter(({ layer }) => layer.name === feature.type);
    if (named.length === 0 && isForeign(feature, plannedLayers, catalog)) {
      throw offPlan(`feature info holds the type ${feature.type}`);
    }
    const faults = (named.length > 0 ? named : plannedLayers).map((planned) =>
      faultOf(feature, planned, plannedLayers.length === 1),
    );
    if (faults.every(Boolean)) throw offPlan(`feature info of ${feature.type} holds ${faults[0]}`);
  }
}

/** Rasters, other servers and transformations name their types as they like, so only a layer's name is a sign. */
function isForeign(
  { type }: Found,
  plannedLayers: readonly QueriedLayer[],
  { namespaces, layers }: Catalog,
): boolean {
  return (
    plannedLayers.every(({ detail }) => detail.type === 'vector') &&
    [...namespaces.keys()].some((workspace) => layers.has(`${workspace}:${type}`))
  );
}

/** @param isAlone An answer names one CRS, which is sure to be a feature's only if it has one layer. */
function faultOf(feature: Found, planned: QueriedLayer, isAlone: boolean): string | undefined {
  const { detail, properties } = planned;
  const isAttribute = (name: string): boolean =>
    detail.type !== 'vector' || detail.attributes.some((attribute) => attribute.name === name);
  const extra =
    properties && feature.attributes.find((name) => !properties.includes(name) && isAttribute(name));
  if (extra !== undefined) return `the attribute ${extra}`;
  if (detail.type !== 'vector') return undefined;
  const filter = layerRuleFilter(planned, detail);
  const surroundings = { srid: detail.srid, now: Date.now() };
  if (
    filter &&
    evaluate(filter, { id: feature.id, values: valuesOf(feature, detail) }, surroundings) === false
  ) {
    return "a row outside the rule's filter";
  }
  const isOwn = isAlone && feature.type === planned.layer.name;
  return isOwn && liesOutside(feature, planned) ? 'a row outside the area' : undefined;
}

/** Those that JSON carries exactly. A database ignores the padding of a text, and the proxy does not. */
function valuesOf({ properties }: Found, { attributes }: LayerDetail): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const { name, type } of attributes) {
    const value = properties?.[name];
    if (value === null && type !== 'number' && type !== 'geometry') values.set(name, null);
    else if (type === 'string' && typeof value === 'string' && !value.endsWith(' ')) values.set(name, value);
    else if (type === 'boolean' && typeof value === 'boolean') values.set(name, value);
    else if (type === 'number' && typeof value === 'number') values.set(name, value);
    else if (type === 'integer' && Number.isSafeInteger(value)) values.set(name, BigInt(value as number));
  }
  return values;
}

function liesOutside({ shape }: Found, { area }: QueriedLayer): boolean {
  const bounds = shape && isKnownSrid(shape.srid) && boundsOf(shape.geometry);
  if (!area || !bounds) return false;
  // GeoServer rounds coordinates, and may shift datums in another way.
  const slack = bounds.every((value) => Math.abs(value) <= 360) ? 0.01 : 1000;
  return locate({ srid: shape.srid, bounds: growBounds(bounds, slack) }, area) === 'outside';
}

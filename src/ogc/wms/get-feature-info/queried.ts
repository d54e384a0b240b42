import type { Action } from '../../../policy/model.js';
import { mayFail } from '../../filters/failing-terms.js';
import type { OgcContext } from '../../model.js';
import { Refusal, invalidParameter } from '../../refusal.js';
import { expand, toDraw, type Expansion } from '../layers/expand.js';
import { planLayer } from '../layers/plan.js';
import type { PlannedLayer, MapLayer } from '../model.js';
import { notQueryable, type GetFeatureInfo } from './parse.js';
import { attributesNamed, type QueriedLayer } from './properties.js';

/** GeoServer's built-in style that draws any geometry, and reads nothing else. */
const neutralStyle = 'generic';

/** A queried layer takes its style, its filter and its group's limits from its entry in LAYERS. */
export async function queriedMapLayers(
  { queryLayers }: GetFeatureInfo,
  expansions: readonly Expansion[],
  action: Action,
  context: OgcContext,
): Promise<MapLayer[]> {
  const drawn = expansions.flatMap(({ mapLayers }) => mapLayers);
  if (queryLayers.length === 0) return drawn;
  const queried = new Set<MapLayer>();
  for (const name of queryLayers) {
    const entries = expansions.filter(({ mapLayers }) => mapLayers[0]?.request.name === name);
    const found =
      entries.length > 0
        ? entries.flatMap(({ mapLayers }) => mapLayers)
        : await amongDrawn(name, drawn, action, context);
    for (const mapLayer of found) queried.add(mapLayer);
  }
  return [...queried];
}

async function amongDrawn(
  name: string,
  drawn: readonly MapLayer[],
  action: Action,
  context: OgcContext,
): Promise<MapLayer[]> {
  const { mapLayers } = await expand({ name }, toDraw(action), context);
  return mapLayers.map(({ layer }) => {
    const mapLayer = drawn.find((one) => one.layer === layer);
    if (!mapLayer) throw invalidParameter('QUERY_LAYERS', `${name} is not among LAYERS`);
    return mapLayer;
  });
}

export async function planQueriedLayers(
  query: GetFeatureInfo,
  mapLayers: readonly MapLayer[],
  action: Action,
  context: OgcContext,
): Promise<QueriedLayer[]> {
  const drawing = { action, options: query.options, sld: query.sld, neutralStyle };
  const plannedLayers: QueriedLayer[] = [];
  for (const mapLayer of mapLayers) {
    const detail = await context.catalog.describe(mapLayer.layer);
    if (detail.queryable) plannedLayers.push({ ...(await planLayer(mapLayer, drawing, context)), detail });
  }
  if (plannedLayers.length === 0) throw notQueryable();
  plannedLayers.forEach(checkFilterBesideDimensions);
  const lists = query.propertyNames;
  if (lists && lists.length !== 1 && lists.length !== plannedLayers.length) {
    throw invalidParameter(
      'propertyName',
      `expected one list, or one for each of the ${plannedLayers.length} layers`,
    );
  }
  return plannedLayers.map((planned, index) => {
    const wanted = lists?.[index] ?? lists?.[0];
    return { ...planned, properties: wanted && attributesNamed(planned, wanted) };
  });
}

/**
 * GeoServer's two ways to find features test a dimension and the filter in opposite orders. So whether the filter
 * fails would tell a TIME that only hidden rows have from one that none has.
 */
function checkFilterBesideDimensions({ limitedDimensions, clientFilter }: PlannedLayer): void {
  if (!limitedDimensions || !clientFilter || !mayFail(clientFilter)) return;
  const message = `Under your limits, a filter that computes cannot be combined with ${limitedDimensions.join(', ')} here`;
  throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: 'cql_filter' });
}

import { attributesOf } from '../../../filter/walk.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { isUnlimited } from '../../decision.js';
import { isNestable, nestedList } from '../../lists.js';
import type { OgcContext } from '../../model.js';
import { ask } from '../answer.js';
import { withoutClip, type MapCall } from '../fallbacks.js';
import { baseParams } from '../get-map/picture.js';
import { layerRuleFilter } from '../layers/filters.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import { json, type InfoFeature, type InfoFormat } from './formats.js';
import type { GetFeatureInfo } from './parse.js';
import {
  canCut,
  hasUncutShapes,
  propertiesOf,
  shapesOf,
  type QueriedLayer,
  type Shapes,
} from './properties.js';

export interface InfoQuery {
  readonly request: UpstreamRequest;
  readonly plannedLayers: readonly QueriedLayer[];
}

/** Layers that are asked for in one request. */
export interface InfoPart extends InfoQuery {
  readonly shapes: Shapes;
  /** The same question in JSON, with what the rules read of a row. Its answer is checked, and never leaves. */
  readonly witness: InfoQuery;
}

/**
 * GeoServer drops what it cannot query from some lists of a request and not from others, and its `clip` holds
 * for all layers. So a limited layer, and a group that goes whole, get a request to themselves.
 */
export function batchesOf(plannedLayers: readonly QueriedLayer[]): QueriedLayer[][] {
  const isFree = ({ decision }: QueriedLayer): boolean => isUnlimited(decision);
  if (plannedLayers.length > 0 && plannedLayers.every(isFree) && !leavesOutMember(plannedLayers)) {
    return [[...plannedLayers]];
  }
  const batches: QueriedLayer[][] = [];
  for (const planned of plannedLayers) {
    const whole = planned.inGroup?.whole;
    const batch = batches.at(-1);
    const fits = (other: QueriedLayer): boolean =>
      other.inGroup?.whole === whole &&
      (whole ? sharesClip(other, planned) : isFree(other) && isFree(planned));
    if (batch?.every(fits)) batch.push(planned);
    else batches.push([planned]);
  }
  return batches;
}

/** A `clip` to the area does no harm to a raster or to points that have the same area. */
function sharesClip(one: QueriedLayer, other: QueriedLayer): boolean {
  return (
    one.clip === other.clip ||
    (one.decision.clipArea?.key === other.decision.clipArea?.key && one.area?.key === other.area?.key)
  );
}

export async function partOf(
  query: GetFeatureInfo,
  batch: readonly QueriedLayer[],
  unlimited: boolean,
  context: OgcContext,
): Promise<InfoPart> {
  const cuts = canCut(batch, query.format);
  const listed: QueriedLayer[] = batch.map((planned) => ({
    ...planned,
    properties: propertiesOf(planned, cuts),
  }));
  // `propertyName` has no word for "all".
  const needsLists = listed.some((planned) => planned.properties || hasUncutShapes(planned));
  const plannedLayers = needsLists
    ? await Promise.all(
        listed.map(async (planned) => ({
          ...planned,
          properties: await propertyNamesOf(planned, query, context),
        })),
      )
    : listed;
  // A client's own `clip` may leave of a permitted shape just the part outside its area.
  const toCheck = (list: readonly QueriedLayer[]): QueriedLayer[] =>
    list.map((planned) =>
      query.options.CLIP !== undefined && !planned.clip ? { ...planned, area: null } : planned,
    );
  const queryOf = (format: InfoFormat, list: readonly QueriedLayer[]): InfoQuery => ({
    request: infoRequest({ ...query, format }, list, context),
    plannedLayers: toCheck(list),
  });
  const asked = queryOf(query.format, plannedLayers);
  const witness = unlimited ? asked : queryOf(json, plannedLayers.map(withRuleAttributes));
  return { ...asked, shapes: shapesOf(plannedLayers, cuts), witness };
}

function withRuleAttributes(planned: QueriedLayer): QueriedLayer {
  const { detail, properties, area } = planned;
  if (!properties || detail.type !== 'vector') return planned;
  const filter = layerRuleFilter(planned, detail);
  const read = [
    ...(filter ? attributesOf(filter) : []),
    ...(area && detail.geometry ? [detail.geometry] : []),
  ];
  return { ...planned, properties: [...new Set([...properties, ...read])] };
}

function infoRequest(
  query: GetFeatureInfo,
  plannedLayers: readonly QueriedLayer[],
  context: OgcContext,
): MapCall {
  const { frame, column, row } = query;
  // One list holds for all of a group, however many members GeoServer drops. An SLD makes it drop none.
  const sharesList = new Set(plannedLayers.map(({ properties }) => properties?.join())).size === 1;
  const byPosition = !sharesList && plannedLayers.every(({ inGroup }) => inGroup?.whole.style === undefined);
  const {
    path,
    params: layers,
    positions,
    fallbacks,
  } = layerParams(plannedLayers, context, query.sld?.version, byPosition);
  const listed = sharesList && layers.LAYERS !== undefined ? positions.slice(0, 1) : positions;
  const lists = listed.map((planned) => planned?.properties?.filter(isNestable) ?? []);
  const clip = plannedLayers.find((planned) => planned.clip)?.clip;
  const buffer = plannedLayers.find((planned) => planned.buffer)?.buffer ?? frame.buffer;
  const params = {
    ...baseParams('GetFeatureInfo', { ...frame, buffer }, query.options),
    ...layers,
    // GeoServer aligns filters with QUERY_LAYERS, so the two lists must be one.
    QUERY_LAYERS: layers.LAYERS,
    ...(frame.version === '1.3.0'
      ? { I: String(column), J: String(row) }
      : { X: String(column), Y: String(row) }),
    INFO_FORMAT: query.format.name,
    FEATURE_COUNT: String(query.featureCount),
    EXCLUDE_NODATA_RESULT: query.excludesNodata ? 'true' : undefined,
    PROPERTYNAME: plannedLayers.some(({ properties }) => properties)
      ? nestedList('propertyName', lists)
      : undefined,
    CLIP: clip ?? query.options.CLIP,
  };
  const uncut = clip && query.options.CLIP === undefined ? [withoutClip] : [];
  return { path, params, fallbacks: [...uncut, ...fallbacks] };
}

/** Only an answer tells the attributes of a raster or a cascaded layer. */
async function propertyNamesOf(
  planned: QueriedLayer,
  query: GetFeatureInfo,
  context: OgcContext,
): Promise<readonly string[]> {
  const { properties, detail } = planned;
  const dropsUnknownShapes = hasUncutShapes(planned);
  if (properties && !dropsUnknownShapes) return properties;
  if (detail.type === 'vector') return detail.attributes.map(({ name }) => name);
  const whole = { ...planned, properties: undefined };
  const response = await ask(
    infoRequest({ ...query, format: json, featureCount: 1 }, [whole], context),
    context,
  );
  const { features } = JSON.parse(await response.text()) as { features?: InfoFeature[] };
  // A further geometry is an object, and may be null in this feature alone.
  return Object.entries(features?.[0]?.properties ?? {})
    .filter(
      ([name, value]) =>
        !dropsUnknownShapes || (typeof value !== 'object' && (properties?.includes(name) ?? true)),
    )
    .map(([name]) => name);
}

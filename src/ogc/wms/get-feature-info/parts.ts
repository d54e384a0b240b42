import { attributesOf } from '../../../filter/walk.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { isNestable, nestedList } from '../../lists.js';
import type { OgcContext } from '../../model.js';
import { isUnlimited } from '../../decision.js';
import { ask } from '../answer.js';
import { dimensionFallbacks, withoutClip, type MapCall } from '../fallbacks.js';
import { memberRuleFilter } from '../layers/filters.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import { baseParams } from '../get-map/plan.js';
import { json, type InfoFeature, type InfoFormat } from './formats.js';
import type { GetFeatureInfo } from './parse.js';
import { canCut, hasUncutShapes, propertiesOf, shapesOf, type QuerySlot, type Shapes } from './properties.js';

export interface InfoQuery {
  readonly request: UpstreamRequest;
  readonly slots: readonly QuerySlot[];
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
export function runsOf(slots: readonly QuerySlot[]): QuerySlot[][] {
  const isFree = ({ member }: QuerySlot): boolean => isUnlimited(member.verdict);
  if (slots.length > 0 && slots.every(isFree) && !leavesOutMember(slots)) return [[...slots]];
  const runs: QuerySlot[][] = [];
  for (const slot of slots) {
    const whole = slot.member.seat?.whole;
    const run = runs.at(-1);
    const fits = (other: QuerySlot): boolean =>
      other.member.seat?.whole === whole && (whole ? sharesClip(other, slot) : isFree(other) && isFree(slot));
    if (run?.every(fits)) run.push(slot);
    else runs.push([slot]);
  }
  return runs;
}

/** A `clip` to the area does no harm to a raster or to points that have the same area. */
function sharesClip(one: QuerySlot, other: QuerySlot): boolean {
  return (
    one.clip === other.clip ||
    (one.member.verdict.clipArea?.key === other.member.verdict.clipArea?.key &&
      one.area?.key === other.area?.key)
  );
}

export async function partOf(
  query: GetFeatureInfo,
  run: readonly QuerySlot[],
  unlimited: boolean,
  context: OgcContext,
): Promise<InfoPart> {
  const cuts = canCut(run, query.format);
  const listed: QuerySlot[] = run.map((slot) => ({ ...slot, properties: propertiesOf(slot, cuts) }));
  // `propertyName` has no word for "all".
  const needsLists = listed.some((slot) => slot.properties || hasUncutShapes(slot));
  const slots = needsLists
    ? await Promise.all(
        listed.map(async (slot) => ({ ...slot, properties: await propertyNamesOf(slot, query, context) })),
      )
    : listed;
  // A client's own `clip` may leave of a permitted shape just the part outside its area.
  const toCheck = (list: readonly QuerySlot[]): QuerySlot[] =>
    list.map((slot) => (query.options.CLIP !== undefined && !slot.clip ? { ...slot, area: null } : slot));
  const queryOf = (format: InfoFormat, list: readonly QuerySlot[]): InfoQuery => ({
    request: infoRequest({ ...query, format }, list, context),
    slots: toCheck(list),
  });
  const asked = queryOf(query.format, slots);
  const witness = unlimited ? asked : queryOf(json, slots.map(withRuleAttributes));
  return { ...asked, shapes: shapesOf(slots, cuts), witness };
}

function withRuleAttributes(slot: QuerySlot): QuerySlot {
  const { member, detail, properties, area } = slot;
  if (!properties || detail.type !== 'vector') return slot;
  const filter = memberRuleFilter(member, detail);
  const read = [
    ...(filter ? attributesOf(filter) : []),
    ...(area && detail.geometry ? [detail.geometry] : []),
  ];
  return { ...slot, properties: [...new Set([...properties, ...read])] };
}

function infoRequest(query: GetFeatureInfo, slots: readonly QuerySlot[], context: OgcContext): MapCall {
  const { frame, column, row } = query;
  // One list holds for all of a group, however many members GeoServer drops. An SLD makes it drop none.
  const sharesList = new Set(slots.map(({ properties }) => properties?.join())).size === 1;
  const bySeat = !sharesList && slots.every(({ member }) => member.seat?.whole.style === undefined);
  const { path, params: layers, seats } = layerParams(slots, context, query.sld?.version, bySeat);
  const listed = sharesList && layers.LAYERS !== undefined ? seats.slice(0, 1) : seats;
  const lists = listed.map((slot) => slot?.properties?.filter(isNestable) ?? []);
  const clip = slots.find((slot) => slot.clip)?.clip;
  const params = {
    ...baseParams('GetFeatureInfo', frame, query.options),
    ...layers,
    // GeoServer aligns filters with QUERY_LAYERS, so the two lists must be one.
    QUERY_LAYERS: layers.LAYERS,
    ...(frame.version === '1.3.0'
      ? { I: String(column), J: String(row) }
      : { X: String(column), Y: String(row) }),
    INFO_FORMAT: query.format.name,
    FEATURE_COUNT: String(query.featureCount),
    EXCLUDE_NODATA_RESULT: query.excludesNodata ? 'true' : undefined,
    PROPERTYNAME: slots.some(({ properties }) => properties) ? nestedList('propertyName', lists) : undefined,
    CLIP: clip ?? query.options.CLIP,
  };
  const uncut = clip && query.options.CLIP === undefined ? [withoutClip] : [];
  return { path, params, fallbacks: [...uncut, ...dimensionFallbacks(seats)] };
}

/** Only an answer tells the attributes of a raster or a cascaded layer. */
async function propertyNamesOf(
  slot: QuerySlot,
  query: GetFeatureInfo,
  context: OgcContext,
): Promise<readonly string[]> {
  const { properties, detail } = slot;
  const dropsUnknownShapes = hasUncutShapes(slot);
  if (properties && !dropsUnknownShapes) return properties;
  if (detail.type === 'vector') return detail.attributes.map(({ name }) => name);
  const whole = { ...slot, properties: undefined };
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

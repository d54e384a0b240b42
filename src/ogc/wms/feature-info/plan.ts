import { attributesOf } from '../../../filter/walk.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { isNestable, nestedList } from '../../lists.js';
import type { OgcContext, Plan, Step } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { isUnlimited } from '../../verdict.js';
import { ask } from '../answer.js';
import { withoutClip, dimensionFallbacks, type MapCall } from '../fallbacks.js';
import { expand, toDraw, type Expansion } from '../layers/expand.js';
import { memberRuleFilter } from '../layers/filters.js';
import { slotOf } from '../layers/slots.js';
import { layerParams, leavesOutMember } from '../layers/upstream.js';
import { baseParams } from '../map/plan.js';
import type { Member } from '../model.js';
import { withinAreas } from './areas.js';
import { json, type InfoFeature, type InfoFormat } from './formats.js';
import { notQueryable, type GetFeatureInfo } from './parse.js';
import {
  attributesNamed,
  canCut,
  hasUncutShapes,
  propertiesOf,
  shapesOf,
  type QuerySlot,
  type Shapes,
} from './properties.js';

/** With no part, the point lies outside the area. */
export interface FeatureInfoPlan extends Plan {
  readonly format: InfoFormat;
  readonly featureCount: number;
  /** Set where there is one part, and its answer needs no check. */
  readonly unlimited: boolean;
  readonly parts: readonly InfoPart[];
}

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

/** GeoServer's built-in style that draws any geometry, and reads nothing else. */
const neutralStyle = 'generic';

export async function planFeatureInfo(
  asked: GetFeatureInfo,
  expansions: readonly Expansion[],
  action: Action,
  context: OgcContext,
): Promise<FeatureInfoPlan> {
  const members = await queriedMembers(asked, expansions, action, context);
  context.access.requireService(action);
  const queried = await querySlots(asked, members, action, context);
  const unlimited = queried.every(({ member }) => isUnlimited(member.verdict) && !member.seat);
  const { format } = asked;
  if (format.kind === 'unknown' && !unlimited) {
    throw new Refusal('LIMIT_UNENFORCEABLE', `The format ${format.name} is not available for this layer`, {
      ogcCode: 'InvalidFormat',
      locator: 'info_format',
    });
  }
  const { query, slots } = queried.some(({ area }) => area)
    ? withinAreas(asked, queried)
    : { query: asked, slots: queried };
  const parts: InfoPart[] = [];
  for (const run of runsOf(slots)) parts.push(await partOf(query, run, unlimited, context));
  const requests = parts.map(({ request }) => request);
  return {
    requests,
    steps: stepsOf(parts, unlimited),
    format,
    featureCount: asked.featureCount,
    unlimited,
    parts,
  };
}

/**
 * GeoServer drops what it cannot query from some lists of a request and not from others, and its `clip` holds
 * for all layers. So a limited layer, and a group that goes whole, get a request to themselves.
 */
function runsOf(slots: readonly QuerySlot[]): QuerySlot[][] {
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

async function partOf(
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
  const witnessed = unlimited ? slots : slots.map(withRuleAttributes);
  return {
    request: infoRequest(query, slots, context),
    slots,
    shapes: shapesOf(slots, cuts),
    witness: { request: infoRequest({ ...query, format: json }, witnessed, context), slots: witnessed },
  };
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

/** A queried layer takes its style, its filter and its group's limits from its entry in LAYERS. */
async function queriedMembers(
  { queryLayers }: GetFeatureInfo,
  expansions: readonly Expansion[],
  action: Action,
  context: OgcContext,
): Promise<Member[]> {
  const drawn = expansions.flatMap(({ members }) => members);
  if (queryLayers.length === 0) return drawn;
  const queried = new Set<Member>();
  for (const name of queryLayers) {
    const entries = expansions.filter(({ members }) => members[0]?.request.name === name);
    const found =
      entries.length > 0
        ? entries.flatMap(({ members }) => members)
        : await amongDrawn(name, drawn, action, context);
    for (const member of found) queried.add(member);
  }
  return [...queried];
}

async function amongDrawn(
  name: string,
  drawn: readonly Member[],
  action: Action,
  context: OgcContext,
): Promise<Member[]> {
  const { members } = await expand({ name }, toDraw(action), context);
  return members.map(({ layer }) => {
    const member = drawn.find((one) => one.layer === layer);
    if (!member) throw invalidParameter('QUERY_LAYERS', `${name} is not among LAYERS`);
    return member;
  });
}

async function querySlots(
  query: GetFeatureInfo,
  members: readonly Member[],
  action: Action,
  context: OgcContext,
): Promise<QuerySlot[]> {
  const drawing = { action, options: query.options, sld: query.sld, neutralStyle };
  const slots: QuerySlot[] = [];
  for (const member of members) {
    const detail = await context.catalog.describe(member.layer);
    if (detail.queryable) slots.push({ ...(await slotOf(member, drawing, context)), detail });
  }
  if (slots.length === 0) throw notQueryable();
  const lists = query.propertyNames;
  if (lists && lists.length !== 1 && lists.length !== slots.length) {
    throw invalidParameter(
      'propertyName',
      `expected one list, or one for each of the ${slots.length} layers`,
    );
  }
  return slots.map((slot, index) => {
    const wanted = lists?.[index] ?? lists?.[0];
    return { ...slot, properties: wanted && attributesNamed(slot, wanted) };
  });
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

function stepsOf(parts: readonly InfoPart[], unlimited: boolean): Step[] {
  if (parts.length === 0) {
    return [{ kind: 'empty', summary: 'The point lies outside the area: answer with no features' }];
  }
  return [
    !unlimited && { kind: 'check', summary: 'Check the types, rows and attributes of what was found' },
    parts.some(({ shapes }) => shapes === 'cut') && { kind: 'clip', summary: 'Cut the shapes to the area' },
    parts.length > 1 && { kind: 'join', summary: `Put ${parts.length} answers together` },
  ].filter((step) => step !== false);
}

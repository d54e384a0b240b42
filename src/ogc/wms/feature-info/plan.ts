import { areaContainsPoint } from '../../../geometry/area-query.js';
import type { View } from '../../../geometry/model.js';
import { boundsOfPaths } from '../../../geometry/positions.js';
import { pixelCentre } from '../../../geometry/view.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import type { OgcContext, Plan, Step } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { isUnlimited } from '../../verdict.js';
import { ask } from '../answer.js';
import { expand, toDraw, type Expansion } from '../layers/expand.js';
import { place, surroundingsOf } from '../layers/nearby.js';
import { slotOf } from '../layers/slots.js';
import { layerParams } from '../layers/upstream.js';
import { baseParams } from '../map/plan.js';
import type { Member } from '../model.js';
import { viewOf, withXFirst } from '../parse/frame.js';
import { json, type InfoFeature, type InfoFormat } from './formats.js';
import { notQueryable, type GetFeatureInfo } from './parse.js';
import { canCut, hasUncutShapes, propertiesOf, shapesOf, type QuerySlot, type Shapes } from './properties.js';

/** With no request, the point lies outside the area. */
export interface FeatureInfoPlan extends Plan {
  readonly format: InfoFormat;
  readonly slots: readonly QuerySlot[];
  readonly unlimited: boolean;
  readonly shapes: Shapes;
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
  const requests = slots.length === 0 ? [] : [await infoRequest(query, slots, context)];
  const shapes = shapesOf(slots, canCut(queried, format));
  return { requests, steps: stepsOf(slots, shapes), format, slots, unlimited, shapes };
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
  const cuts = canCut(slots, query.format);
  return slots.map((slot, index) => ({
    ...slot,
    properties: propertiesOf(slot, lists?.[index] ?? lists?.[0], cuts),
    dropsUnknownShapes: hasUncutShapes(slot),
  }));
}

/** Leaves out the layers whose area does not hold the point, and narrows the others to their areas. */
function withinAreas(
  asked: GetFeatureInfo,
  queried: readonly QuerySlot[],
): { query: GetFeatureInfo; slots: QuerySlot[] } {
  const { column, row, options } = asked;
  const frame = { ...asked.frame, angle: 0 };
  const view = viewOf(frame);
  const corners = [pixelCentre(view, column - 0.5, row - 0.5), pixelCentre(view, column + 0.5, row + 0.5)];
  const pixel: View = {
    srid: view.srid,
    bounds: boundsOfPaths([corners]) ?? view.bounds,
    width: 1,
    height: 1,
  };
  const surroundings = surroundingsOf(pixel, frame, options);
  const slots = queried.flatMap((slot) => {
    if (!slot.area) return slot;
    const placed = place(slot, slot.area, surroundings);
    // A pixel can be of any size, and no filter keeps GeoServer from reading a raster anywhere in it.
    const holdsPoint =
      placed.placement === 'inside' ||
      (placed.placement === 'edge' &&
        slot.detail.type === 'vector' &&
        areaContainsPoint(slot.area, pixelCentre(view, column, row), view.srid));
    return holdsPoint ? { ...slot, filter: placed.slot.filter } : [];
  });
  // The version decides the axis order of the answer, so it stays unless the proxy depends on that order.
  const dependsOnAxes = slots.some(
    ({ area, detail, member }) => area && (detail.type !== 'vector' || member.verdict.clipArea),
  );
  return { query: { ...asked, frame: dependsOnAxes ? withXFirst(frame, view) : frame }, slots };
}

async function infoRequest(
  query: GetFeatureInfo,
  slots: readonly QuerySlot[],
  context: OgcContext,
): Promise<UpstreamRequest> {
  const { frame, column, row } = query;
  const { path, params: layers, seats } = layerParams(slots, context, query.sld?.version);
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
  };
  if (slots.every((slot) => !slot.properties && !slot.dropsUnknownShapes)) return { path, params };
  const lists = await Promise.all(
    seats.map(async (slot) => (slot ? propertyNamesOf(slot, query, context) : [])),
  );
  const listed = lists.map((names) => `(${names.filter((name) => !/[,()]/.test(name)).join(',')})`).join('');
  return { path, params: { ...params, PROPERTYNAME: listed } };
}

/** `propertyName` has no word for "all", and only an answer tells the attributes of a raster or a cascaded layer. */
async function propertyNamesOf(
  slot: QuerySlot,
  query: GetFeatureInfo,
  context: OgcContext,
): Promise<readonly string[]> {
  const { properties, detail, dropsUnknownShapes } = slot;
  if (properties && !dropsUnknownShapes) return properties;
  if (detail.type === 'vector') return detail.attributes.map(({ name }) => name);
  const whole = { ...slot, properties: undefined, dropsUnknownShapes: false };
  const response = await ask(
    await infoRequest({ ...query, format: json, featureCount: 1 }, [whole], context),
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

function stepsOf(slots: readonly QuerySlot[], shapes: Shapes): Step[] {
  if (slots.length === 0) {
    return [{ kind: 'empty', summary: 'The point lies outside the area: answer with no features' }];
  }
  return shapes === 'cut' ? [{ kind: 'clip', summary: 'Cut the shapes to the area' }] : [];
}

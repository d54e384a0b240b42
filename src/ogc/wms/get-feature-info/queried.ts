import type { Action } from '../../../policy/model.js';
import type { OgcContext } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import { expand, toDraw, type Expansion } from '../layers/expand.js';
import { slotOf } from '../layers/plan.js';
import type { Member } from '../model.js';
import { notQueryable, type GetFeatureInfo } from './parse.js';
import { attributesNamed, type QuerySlot } from './properties.js';

/** GeoServer's built-in style that draws any geometry, and reads nothing else. */
const neutralStyle = 'generic';

/** A queried layer takes its style, its filter and its group's limits from its entry in LAYERS. */
export async function queriedMembers(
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

export async function querySlots(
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

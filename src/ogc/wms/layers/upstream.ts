import type { Catalog, Published } from '../../../catalog/model.js';
import { exclude, include } from '../../../filter/build.js';
import { printEcql } from '../../../filter/ecql/print.js';
import type { Filter } from '../../../filter/model.js';
import { remember } from '../../../util/maps.js';
import type { OgcContext } from '../../model.js';
import { readParameter, Refusal } from '../../refusal.js';
import type { LayerRequest, SldVersion, Slot, UpstreamParams, WholeGroup } from '../model.js';
import { writeSld, type NamedLayer } from '../sld/write.js';
import { isNameable } from './groups.js';

/** The layers that GeoServer expands some names to. One with no slot is left out by its filter. */
type Seats<S extends Slot = Slot> = readonly (S | undefined)[];

/** One name that goes upstream: a layer, or a whole group. */
interface Entry<S extends Slot = Slot> extends NamedLayer {
  readonly published: Published;
  readonly seats: Seats<S>;
}

export interface LayerParams<S extends Slot> {
  readonly path: string;
  readonly params: UpstreamParams;
  /** For further lists that need an entry for each layer. */
  readonly seats: Seats<S>;
}

/** Names some slots to GeoServer, with every list at exactly the length that it expects. */
export function layerParams<S extends Slot>(
  slots: readonly S[],
  context: OgcContext,
  sldVersion?: SldVersion,
): LayerParams<S> {
  const entries = entriesOf(slots, context.catalog);
  const seats = entries.flatMap((entry) => entry.seats);
  // A group takes one filter in LAYERS, and one for each member when an SLD names it.
  const needsSld = entries.some((entry) => entry.userStyle !== undefined || !isUniform(entry.seats));
  const listed = needsSld ? seats : entries.map((entry) => entry.seats[0]);
  const params: UpstreamParams = needsSld
    ? { SLD_BODY: sldOf(entries, sldVersion) }
    : {
        LAYERS: entries.map(({ name }) => name).join(','),
        STYLES: entries.map(({ style }) => style ?? '').join(','),
        INTERPOLATIONS: valuesOf(listed, (slot) => slot.member.request.interpolation)?.join(','),
      };
  // Even INCLUDE keeps the tile cache, which may answer any GetMap with the nearest tile, away from an area.
  params.CQL_FILTER = listed.every((slot) => slot && !slot.filter && !slot.area)
    ? undefined
    : listed.map(filterText).join(';');
  params.SORTBY = valuesOf(listed, (slot) => slot.sortBy)
    ?.map((order) => `(${order})`)
    .join('');
  params.VIEWPARAMS = valuesOf(seats, (slot) => slot.member.request.viewParams)?.join(',');
  return {
    path: pathFor(
      entries.map(({ published }) => published),
      context,
    ),
    params,
    seats,
  };
}

/** A workspace's service has its own settings, but it would take a foreign layer for its own of that name. */
export function pathFor(published: readonly Published[], { scope }: OgcContext): string {
  const local = scope.workspace;
  const isLocal = local !== undefined && published.every(({ workspace }) => workspace === local);
  return isLocal ? `/${encodeURIComponent(local)}/wms` : '/wms';
}

/** Whether a group goes upstream whole with a member filtered out, which GeoServer's answer may still name. */
export function leavesOutMember(slots: readonly Slot[]): boolean {
  const taken = new Map<WholeGroup, number>();
  for (const { member } of slots) {
    if (member.seat) taken.set(member.seat.whole, (taken.get(member.seat.whole) ?? 0) + 1);
  }
  return [...taken].some(([{ excludable }, count]) => count < excludable.length);
}

function entriesOf<S extends Slot>(slots: readonly S[], catalog: Catalog): Entry<S>[] {
  const entries: Entry<S>[] = [];
  for (let start = 0, end = 1; start < slots.length; start = end++) {
    const whole = slots[start]?.member.seat?.whole;
    while (whole && slots[end]?.member.seat?.whole === whole) end++;
    const members = slots.slice(start, end);
    const group = whole && groupEntry(whole, members);
    if (group) entries.push(group);
    else for (const slot of members) entries.push(layerEntry(slot, catalog));
  }
  return entries;
}

function groupEntry<S extends Slot>(
  { group, style, excludable }: WholeGroup,
  members: readonly S[],
): Entry<S> | undefined {
  const seats = Array<S | undefined>(excludable.length).fill(undefined);
  for (const slot of members) seats[slot.member.seat?.index ?? 0] = slot;
  const fits = seats.every((slot, index) => (slot ? slot.keepsStyle : excludable[index]));
  return fits ? { published: group, name: group.qualifiedName, style, seats } : undefined;
}

function layerEntry<S extends Slot>(slot: S, catalog: Catalog): Entry<S> {
  const { layer, request, seat } = slot.member;
  if (seat && !isNameable(layer, catalog)) throw inseparable(request.name);
  return {
    published: layer,
    name: layer.qualifiedName,
    style: slot.style,
    userStyle: slot.userStyle,
    seats: [slot],
  };
}

function inseparable(group: string): Refusal {
  return new Refusal(
    'LIMIT_UNENFORCEABLE',
    `The layers of the group ${group} cannot be drawn apart, as this request needs`,
  );
}

function isUniform(seats: Seats): boolean {
  const [first] = seats;
  const isLikeFirst = (slot: Slot | undefined): boolean =>
    slot !== undefined && filterText(slot) === filterText(first) && slot.sortBy === first?.sortBy;
  return seats.length === 1 || seats.every(isLikeFirst);
}

function sldOf(entries: readonly Entry[], version: SldVersion | undefined): string {
  const styledGroup = entries.find(
    ({ published, style }) => published.kind === 'group' && style !== undefined,
  );
  if (styledGroup) throw inseparable(styledGroup.name);
  return writeSld(entries, version);
}

function filterText(slot: Slot | undefined): string {
  return ecqlOf(slot ? (slot.filter ?? include) : exclude);
}

const printed = new WeakMap<Filter, string>();

export function ecqlOf(filter: Filter): string {
  return remember(printed, filter, () => readParameter('filter', () => printEcql(filter)));
}

/** Absent unless some seat has a value. */
function valuesOf(seats: Seats, valueOf: (slot: Slot) => string | undefined): string[] | undefined {
  return seats.some((slot) => slot && valueOf(slot))
    ? seats.map((slot) => (slot && valueOf(slot)) ?? '')
    : undefined;
}

/** The layers as the client asked for them, with nothing of a rule, for a link or a page that asks again. */
export function echoedLayers(requests: readonly LayerRequest[], slots: readonly Slot[]): UpstreamParams {
  const filters = requests.map(
    (request) => slots.find((slot) => slot.member.request === request && slot.clientFilter)?.clientFilter,
  );
  return {
    LAYERS: requests.map(({ name }) => name).join(','),
    STYLES: requests.some(({ style }) => style)
      ? requests.map(({ style }) => style ?? '').join(',')
      : undefined,
    CQL_FILTER: filters.some(Boolean)
      ? filters.map((filter) => ecqlOf(filter ?? include)).join(';')
      : undefined,
  };
}

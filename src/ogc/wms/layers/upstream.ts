import type { Catalog, Published } from '../../../catalog/model.js';
import { exclude, include } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { ecqlOf, escapedList, filterList, flatList, isListable, nestedList } from '../../lists.js';
import type { OgcContext } from '../../model.js';
import { Refusal } from '../../refusal.js';
import type { LayerRequest, SldVersion, Slot, UpstreamParams, WholeGroup } from '../model.js';
import { writeSld, type NamedLayer } from '../sld/write.js';
import { hasStyleGroup, isNameable } from './groups.js';
import { noSuchStyle } from './styles.js';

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

/**
 * Names some slots to GeoServer, with every list at exactly the length that it expects.
 * @param bySeat Whether a further list has to tell the members of a group apart.
 */
export function layerParams<S extends Slot>(
  slots: readonly S[],
  context: OgcContext,
  sldVersion?: SldVersion,
  bySeat = false,
): LayerParams<S> {
  const entries = entriesOf(slots, context.catalog);
  const seats = entries.flatMap((entry) => entry.seats);
  // A group takes one filter in LAYERS, and one for each member when an SLD names it.
  const needsSld = entries.some(
    ({ name, style = '', userStyle, seats }) =>
      userStyle !== undefined ||
      !isListable(name + style) ||
      (seats.length > 1 && (bySeat || !isUniform(seats))),
  );
  const listed = needsSld ? seats : entries.map((entry) => entry.seats[0]);
  const interpolations = valuesOf(listed, (slot) => slot.member.request.interpolation);
  const chosen = needsSld ? layersBesideSld(entries, context.catalog) : undefined;
  const params: UpstreamParams = needsSld
    ? { SLD_BODY: sldOf(entries, sldVersion), LAYERS: chosen }
    : {
        LAYERS: flatList(
          'LAYERS',
          entries.map(({ name }) => name),
        ),
        STYLES: flatList(
          'STYLES',
          entries.map(({ style }) => style ?? ''),
        ),
        INTERPOLATIONS: interpolations && flatList('INTERPOLATIONS', interpolations),
      };
  // Even INCLUDE keeps the tile cache, which may answer any GetMap with the nearest tile, away from an area.
  params.CQL_FILTER = listed.every((slot) => slot && !slot.filter && !slot.area)
    ? undefined
    : filterList(listed.map(filterOf));
  const orders = valuesOf(listed, (slot) => slot.sortBy)?.map((order) => order.split(','));
  params.SORTBY = orders && nestedList('sortBy', orders);
  const viewParams = valuesOf(seats, (slot) => slot.member.request.viewParams);
  params.VIEWPARAMS = viewParams && escapedList('VIEWPARAMS', viewParams);
  const published = entries.map((entry) => entry.published);
  // A workspace's service would look for the layers in the SLD without their prefix.
  return { path: chosen ? '/wms' : pathFor(published, context), params, seats };
}

/**
 * Of a layer and a group with one name, GeoServer takes the group in an SLD and the layer in LAYERS. So
 * LAYERS must choose such a layer, and the SLD then lends each name one style.
 */
function layersBesideSld(entries: readonly Entry[], catalog: Catalog): string | undefined {
  const doubtful = entries.find(
    ({ published }) => published.kind === 'layer' && catalog.hasNamesake(published),
  );
  if (!doubtful) return undefined;
  const names = entries.map(({ name }) => name);
  if (new Set(names).size === names.length && entries.every(({ published }) => published.kind === 'layer')) {
    return flatList('LAYERS', names);
  }
  throw new Refusal(
    'LIMIT_UNENFORCEABLE',
    `With ${doubtful.name} in this request, each layer can be drawn only once, and no group as a whole`,
  );
}

/**
 * A workspace's service has its own settings, but it would take a foreign layer for its own of that name,
 * and the names in a style group too.
 */
export function pathFor(published: readonly Published[], { scope }: OgcContext): string {
  const local = scope.workspace;
  const isLocal =
    local !== undefined &&
    published.every((one) => one.workspace === local && (one.kind === 'layer' || !hasStyleGroup(one)));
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

/** The slots with no group around them, if GeoServer serves each by name. A style group's styles may be lost. */
export function apart<S extends Slot>(slots: readonly S[], catalog: Catalog): readonly S[] {
  if (!slots.every(({ member }) => isNameable(member.layer, catalog))) return slots;
  return slots.map((slot) => ({ ...slot, member: { ...slot.member, seat: undefined } }));
}

/** How GeoServer is told the style of a slot: by name, or written out. */
export function lookOf({ member: { inline, request }, style, userStyle }: Slot): Omit<NamedLayer, 'name'> {
  if (inline && style === inline.name) return { userStyle: inline.xml, version: '1.0.0' };
  // In STYLES it would be two names, and the second would go to the next layer.
  if (style !== undefined && style === request.style && !isListable(style)) throw noSuchStyle(style);
  return { style, userStyle };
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
  return { published: layer, name: layer.qualifiedName, ...lookOf(slot), seats: [slot] };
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
    slot !== undefined && ecqlOf(filterOf(slot)) === ecqlOf(filterOf(first)) && slot.sortBy === first?.sortBy;
  return seats.every(isLikeFirst);
}

function sldOf(entries: readonly Entry[], version: SldVersion | undefined): string {
  const styledGroup = entries.find(
    ({ published, style }) => published.kind === 'group' && style !== undefined,
  );
  if (styledGroup) throw inseparable(styledGroup.name);
  return writeSld(entries, version);
}

function filterOf(slot: Slot | undefined): Filter {
  return slot ? (slot.filter ?? include) : exclude;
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
  const styles = requests.map(({ style }) => style ?? '');
  const unlistable = styles.find((style) => !isListable(style));
  if (unlistable !== undefined) throw noSuchStyle(unlistable);
  return {
    LAYERS: flatList(
      'LAYERS',
      requests.map(({ name }) => name),
    ),
    STYLES: styles.some(Boolean) ? flatList('STYLES', styles) : undefined,
    CQL_FILTER: filters.some(Boolean) ? filterList(filters.map((filter) => filter ?? include)) : undefined,
  };
}

import type { Catalog, Published } from '../../../catalog/model.js';
import { exclude, include } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { ecqlOf, escapedList, filterList, flatList, isListable, nestedList } from '../../lists.js';
import type { OgcContext } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { dimensionFallbacks, onceMore, unsortableColumn, type Fallback } from '../fallbacks.js';
import type { LayerRequest, SldVersion, PlannedLayer, UpstreamParams, WholeGroup } from '../model.js';
import { writeSld, type NamedLayer } from '../sld/write.js';
import { hasStyleGroup, isNameable } from './groups.js';
import { noSuchStyle } from './styles.js';

/** The layers that GeoServer expands some names to, in order. A gap is a layer that its filter leaves out. */
type Positions<S extends PlannedLayer = PlannedLayer> = readonly (S | undefined)[];

/** One name that goes upstream: a layer, or a whole group. */
interface SentName<S extends PlannedLayer = PlannedLayer> extends NamedLayer {
  readonly published: Published;
  readonly positions: Positions<S>;
}

export interface LayerParams<S extends PlannedLayer> {
  readonly path: string;
  readonly params: UpstreamParams;
  /** For further lists that need an entry for each layer. */
  readonly positions: Positions<S>;
  readonly fallbacks: readonly Fallback[];
}

/**
 * Names some layers to GeoServer, with every list at exactly the length that it expects.
 * @param byPosition Whether a further list has to tell the members of a group apart.
 */
export function layerParams<S extends PlannedLayer>(
  plannedLayers: readonly S[],
  context: OgcContext,
  sldVersion?: SldVersion,
  byPosition = false,
): LayerParams<S> {
  const sentNames = sentNamesOf(plannedLayers, context.catalog);
  const positions = sentNames.flatMap((sent) => sent.positions);
  // A group takes one filter in LAYERS, and one for each member when an SLD names it.
  const needsSld = sentNames.some(
    ({ name, style = '', userStyle, positions }) =>
      userStyle !== undefined ||
      !isListable(name + style) ||
      (positions.length > 1 && (byPosition || !isUniform(positions))),
  );
  const listed = needsSld ? positions : sentNames.map((sent) => sent.positions[0]);
  const interpolations = valuesOf(listed, (planned) => planned.request.interpolation);
  const chosen = needsSld ? layersBesideSld(sentNames, context.catalog) : undefined;
  const params: UpstreamParams = needsSld
    ? { SLD_BODY: sldOf(sentNames, sldVersion), LAYERS: chosen }
    : {
        LAYERS: flatList(
          'LAYERS',
          sentNames.map(({ name }) => name),
        ),
        STYLES: flatList(
          'STYLES',
          sentNames.map(({ style }) => style ?? ''),
        ),
        INTERPOLATIONS: interpolations && flatList('INTERPOLATIONS', interpolations),
      };
  // Even INCLUDE keeps the tile cache, which may answer any GetMap with the nearest tile, away from an area.
  params.CQL_FILTER = listed.every((planned) => planned && !planned.filter && !planned.area)
    ? undefined
    : filterList(listed.map(filterOf));
  params.SORTBY = ordersOf(listed, 'sortBy');
  const fallbacks = [onceMore, ...dimensionFallbacks(positions)];
  if (listed.some((planned) => planned?.sortBy !== planned?.clientSortBy)) {
    fallbacks.push({ after: unsortableColumn, changes: { SORTBY: ordersOf(listed, 'clientSortBy') } });
  }
  const viewParams = valuesOf(positions, (planned) => planned.request.viewParams);
  params.VIEWPARAMS = viewParams && escapedList('VIEWPARAMS', viewParams);
  const published = sentNames.map((sent) => sent.published);
  // A workspace's service would look for the layers in the SLD without their prefix.
  return { path: chosen ? '/wms' : pathFor(published, context), params, positions, fallbacks };
}

function ordersOf(listed: Positions, key: 'sortBy' | 'clientSortBy'): string | undefined {
  const orders = valuesOf(listed, (planned) => planned[key])?.map((order) => order.split(','));
  return orders && nestedList('sortBy', orders);
}

/**
 * Of a layer and a group with one name, GeoServer takes the group in an SLD and the layer in LAYERS. So
 * LAYERS must choose such a layer, and the SLD then lends each name one style.
 */
function layersBesideSld(sentNames: readonly SentName[], catalog: Catalog): string | undefined {
  const doubtful = sentNames.find(
    ({ published }) => published.kind === 'layer' && catalog.hasNamesake(published),
  );
  if (!doubtful) return undefined;
  const names = sentNames.map(({ name }) => name);
  if (
    new Set(names).size === names.length &&
    sentNames.every(({ published }) => published.kind === 'layer')
  ) {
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
export function leavesOutMember(plannedLayers: readonly PlannedLayer[]): boolean {
  const taken = new Map<WholeGroup, number>();
  for (const { inGroup } of plannedLayers) {
    if (inGroup) taken.set(inGroup.whole, (taken.get(inGroup.whole) ?? 0) + 1);
  }
  return [...taken].some(([{ excludable }, count]) => count < excludable.length);
}

/** The layers with no group around them, if GeoServer serves each by name. A style group's styles may be lost. */
export function apart<S extends PlannedLayer>(plannedLayers: readonly S[], catalog: Catalog): readonly S[] {
  if (!plannedLayers.every(({ layer }) => isNameable(layer, catalog))) return plannedLayers;
  return plannedLayers.map((planned) => ({ ...planned, inGroup: undefined }));
}

/** How GeoServer is told the style of a layer: by name, or written out. */
export function lookOf({ inline, request, style, userStyle }: PlannedLayer): Omit<NamedLayer, 'name'> {
  if (inline && style === inline.name) return { userStyle: inline.xml, version: '1.0.0' };
  // In STYLES it would be two names, and the second would go to the next layer.
  if (style !== undefined && style === request.style && !isListable(style)) throw noSuchStyle(style);
  return { style, userStyle };
}

function sentNamesOf<S extends PlannedLayer>(plannedLayers: readonly S[], catalog: Catalog): SentName<S>[] {
  const sentNames: SentName<S>[] = [];
  for (let start = 0, end = 1; start < plannedLayers.length; start = end++) {
    const whole = plannedLayers[start]?.inGroup?.whole;
    while (whole && plannedLayers[end]?.inGroup?.whole === whole) end++;
    const members = plannedLayers.slice(start, end);
    const group = whole && sentGroup(whole, members);
    if (group) sentNames.push(group);
    else for (const planned of members) sentNames.push(sentLayer(planned, catalog));
  }
  return sentNames;
}

function sentGroup<S extends PlannedLayer>(
  { group, style, excludable }: WholeGroup,
  members: readonly S[],
): SentName<S> | undefined {
  const positions = Array<S | undefined>(excludable.length).fill(undefined);
  for (const planned of members) positions[planned.inGroup?.index ?? 0] = planned;
  const fits = positions.every((planned, index) => (planned ? planned.keepsStyle : excludable[index]));
  return fits ? { published: group, name: group.qualifiedName, style, positions } : undefined;
}

function sentLayer<S extends PlannedLayer>(planned: S, catalog: Catalog): SentName<S> {
  const { layer, request, inGroup } = planned;
  if (inGroup && !isNameable(layer, catalog)) throw inseparable(request.name);
  return { published: layer, name: layer.qualifiedName, ...lookOf(planned), positions: [planned] };
}

function inseparable(group: string): Refusal {
  return new Refusal(
    'LIMIT_UNENFORCEABLE',
    `The layers of the group ${group} cannot be drawn apart, as this request needs`,
  );
}

function isUniform(positions: Positions): boolean {
  const [first] = positions;
  const isLikeFirst = (planned: PlannedLayer | undefined): boolean =>
    planned !== undefined &&
    ecqlOf(filterOf(planned)) === ecqlOf(filterOf(first)) &&
    planned.sortBy === first?.sortBy;
  return positions.every(isLikeFirst);
}

function sldOf(sentNames: readonly SentName[], version: SldVersion | undefined): string {
  const styledGroup = sentNames.find(
    ({ published, style }) => published.kind === 'group' && style !== undefined,
  );
  if (styledGroup) throw inseparable(styledGroup.name);
  return writeSld(sentNames, version);
}

function filterOf(planned: PlannedLayer | undefined): Filter {
  return planned ? (planned.filter ?? include) : exclude;
}

/** Absent unless some layer has a value. */
function valuesOf(
  positions: Positions,
  valueOf: (planned: PlannedLayer) => string | undefined,
): string[] | undefined {
  return positions.some((planned) => planned && valueOf(planned))
    ? positions.map((planned) => (planned && valueOf(planned)) ?? '')
    : undefined;
}

/** The layers as the client asked for them, with nothing of a rule, for a link or a page that asks again. */
export function echoedLayers(
  requests: readonly LayerRequest[],
  plannedLayers: readonly PlannedLayer[],
): UpstreamParams {
  const filters = requests.map(
    (request) =>
      plannedLayers.find((planned) => planned.request === request && planned.clientFilter)?.clientFilter,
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

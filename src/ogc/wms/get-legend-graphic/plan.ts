import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { isUnlimited } from '../../decision.js';
import { filterList, flatList } from '../../lists.js';
import type { OgcContext, OgcRequest, Plan } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { dimensionFallbacks, type MapCall } from '../fallbacks.js';
import { formatOf, png, type PictureFormat } from '../formats.js';
import { expandAll, type Expansion, type Purpose } from '../layers/expand.js';
import { groupStyle, isNameable, isShadowed } from '../layers/groups.js';
import { narrowed } from '../layers/nearby.js';
import { planLayers } from '../layers/plan.js';
import { hiddenAttributes, styleReadings } from '../layers/styles.js';
import { lookOf, pathFor } from '../layers/upstream.js';
import type { Background, ClientSld, MapLayer, PlannedLayer, UpstreamParams } from '../model.js';
import { parseBackground } from '../params/frame.js';
import { keepOptions, optionOf } from '../params/options.js';
import { noLayers, parseSld } from '../params/request.js';
import { writeSld } from '../sld/write.js';
import { countingOptions, legendLayers, sharedParams } from './parse.js';

export interface LegendPlan extends Plan {
  readonly unlimited: boolean;
  /** Present when each request is the legend of one layer, and the proxy puts them together. */
  readonly joined?: {
    readonly format: PictureFormat | 'json';
    readonly background: Background;
    readonly titles: readonly string[];
  };
}

export const legendAction: Action = { service: 'WMS', request: 'GetLegendGraphic' };

const purpose: Purpose = {
  action: legendAction,
  wants: 'metadata',
  unknown: (name) => new Refusal('PARAMETER_INVALID', `${name} layer does not exist.`, { ogcCode: null }),
};

export async function planLegend(request: OgcRequest, context: OgcContext): Promise<LegendPlan> {
  const { params } = request;
  const sld = parseSld(params);
  const expansions = await expandAll(legendLayers(params, sld), purpose, context);
  const mapLayers = expansions.flatMap(({ mapLayers }) => mapLayers);
  if (mapLayers.length === 0) throw noLayers();
  context.access.requireService(legendAction);

  const shared = sharedParams(request, mapLayers, context);
  const counts = countingOptions.some((key) => optionOf(shared.LEGEND_OPTIONS, key) !== undefined);
  const drawing = {
    action: legendAction,
    options: shared,
    sld: sld && expansions[0]?.published.kind === 'layer' ? { ...sld, library: [] } : sld,
  };
  const plannedLayers = await planLayers(counts ? mapLayers : mapLayers.map(withoutRows), drawing, context);
  const isJson = shared.FORMAT === 'application/json';
  if (isJson) for (const planned of plannedLayers) await checkJson(planned, context);

  const unlimited = mapLayers.every(({ decision }) => isUnlimited(decision));
  const [only] = expansions;
  const whole = only && expansions.length === 1 && groupRequest(only, plannedLayers, shared, context);
  if (whole) return { requests: [whole], steps: [], unlimited };
  const [first] = plannedLayers;
  if (first && plannedLayers.length === 1) {
    return { requests: [await layerRequest(first, shared, sld, context)], steps: [], unlimited };
  }

  const format = formatOf(shared.FORMAT ?? png.name);
  if (!isJson && format.kind !== 'picture') {
    throw invalidParameter('FORMAT', 'expected PNG, JPEG, GIF or JSON');
  }
  const each = isJson ? shared : { ...shared, FORMAT: png.name };
  const { transparent } = parseBackground(params);
  const colour = parseInt(optionOf(shared.LEGEND_OPTIONS, 'bgcolor')?.replace('#', '') ?? 'ffffff', 16) || 0;
  return {
    requests: await Promise.all(plannedLayers.map((planned) => layerRequest(planned, each, sld, context))),
    steps: [{ kind: 'join', summary: `Put the legends of ${plannedLayers.length} layers together` }],
    unlimited,
    joined: {
      format: format.kind === 'picture' ? format : 'json',
      background: { transparent, colour },
      titles: plannedLayers.map(({ layer }) => layer.name),
    },
  };
}

/** A legend that counts nothing shows no rows. */
function withoutRows(mapLayer: MapLayer): MapLayer {
  const decision = { ...mapLayer.decision, readFilter: null, area: null, clipArea: null };
  return { ...mapLayer, decision, request: { ...mapLayer.request, filter: undefined } };
}

/** JSON spells out the style's filters, and a style that a rule names may read hidden attributes. */
async function checkJson(
  { layer, decision, detail, style }: PlannedLayer,
  { catalog }: OgcContext,
): Promise<void> {
  if (!detail || style === undefined || decision.attributes === null) return;
  const hidden = hiddenAttributes(detail, decision);
  const readings = hidden.length > 0 ? await styleReadings(style, layer, catalog) : undefined;
  if (!readings || (readings.length > 0 && readings.every((reads) => reads.among(hidden).length === 0))) {
    return;
  }
  throw new Refusal('LIMIT_UNENFORCEABLE', 'The legend of this style is available as an image only', {
    locator: 'format',
  });
}

/** GeoServer's own legend for a group, where the caller would see just that. */
function groupRequest(
  { published, mapLayers, complete }: Expansion,
  plannedLayers: readonly PlannedLayer[],
  shared: UpstreamParams,
  context: OgcContext,
): UpstreamRequest | undefined {
  const isAsPublished =
    complete && plannedLayers.every(({ keepsStyle, filter, area }) => keepsStyle && !filter && !area);
  if (published.kind === 'layer' || !isAsPublished) return undefined;
  const path = isShadowed(published, context.catalog)
    ? `/${encodeURIComponent(published.name)}/wms`
    : pathFor([published], context);
  return {
    path,
    params: {
      ...shared,
      LAYER: listOf('LAYER', published.qualifiedName),
      STYLE: listOf('STYLE', groupStyle(published, mapLayers[0]?.request.style)),
    },
  };
}

async function layerRequest(
  planned: PlannedLayer,
  shared: UpstreamParams,
  sld: ClientSld | undefined,
  context: OgcContext,
): Promise<MapCall> {
  const { layer } = planned;
  const { style, userStyle, version } = lookOf(planned);
  const { filter } = narrowed(planned);
  const params = {
    ...shared,
    STYLE: listOf('STYLE', style),
    SLD_BODY: userStyle && writeSld([{ name: layer.qualifiedName, userStyle, version }], sld?.version),
  };
  if (isNameable(layer, context.catalog)) {
    return {
      path: pathFor([layer], context),
      params: {
        ...params,
        LAYER: listOf('LAYER', layer.qualifiedName),
        CQL_FILTER: filter && filterList([filter]),
      },
      fallbacks: dimensionFallbacks([{ ...planned, filter }]),
    };
  }
  // The member of an opaque group cannot be named, but its style can be drawn with no layer.
  const options = keepOptions(shared.LEGEND_OPTIONS, (key) => !countingOptions.includes(key));
  return {
    path: '/wms',
    params: {
      ...params,
      STYLE: userStyle
        ? undefined
        : listOf('STYLE', style ?? (await context.catalog.describe(layer)).defaultStyle),
      STRICT: 'false',
      LEGEND_OPTIONS: options,
    },
  };
}

/** GeoServer reads these parameters as lists. */
function listOf(parameter: string, item: string | undefined): string | undefined {
  return item && flatList(parameter, [item]);
}

import type { LayerDetail } from '../../../catalog/model.js';
import { allOf } from '../../../filter/build.js';
import { allowedArea } from '../../../geometry/areas/combine.js';
import type { Action } from '../../../policy/model.js';
import { isUnlimited, limitsRows, limitsStyles } from '../../decision.js';
import { failingTermsLast } from '../../filters/failing-terms.js';
import type { OgcContext } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import type { ClientSld, MapLayer, PlannedLayer, UpstreamParams } from '../model.js';
import { invalidSld, styleFrom } from '../sld/read.js';
import { rebuildStyle } from '../sld/rebuild.js';
import {
  checkDimensions,
  clientFilterOf,
  limitedDimensionsOf,
  layerRuleFilter,
  sortByOf,
  withinClip,
} from './filters.js';
import {
  chooseStyle,
  fallbackStyle,
  fullStyleName,
  isNamedByRule,
  mayUseStyle,
  noSuchStyle,
  seesGeometry,
  styleUnavailable,
  stylingOf,
} from './styles.js';

/** What holds for every layer of one request. */
export interface Drawing {
  readonly action: Action;
  readonly options: Readonly<UpstreamParams>;
  readonly sld?: ClientSld;
  /** Takes the place of a default style that reads a hidden attribute, where no picture is drawn. */
  readonly neutralStyle?: string;
  /** Set for tiles, which come only in styles that an administrator has listed. */
  readonly hasListedStyles?: boolean;
}

type Look = Pick<PlannedLayer, 'style' | 'userStyle' | 'keepsStyle'>;

export async function planLayers(
  mapLayers: readonly MapLayer[],
  drawing: Drawing,
  context: OgcContext,
): Promise<PlannedLayer[]> {
  const plannedLayers: PlannedLayer[] = [];
  for (const mapLayer of mapLayers) plannedLayers.push(await planLayer(mapLayer, drawing, context));
  return plannedLayers;
}

/** Checks what the client asks of one layer against the caller's limits, and adds the rule's filter. */
export async function planLayer(
  asked: MapLayer,
  drawing: Drawing,
  context: OgcContext,
): Promise<PlannedLayer> {
  const mapLayer = await withLentStyle(withLibraryStyle(asked, drawing.sld, context), drawing, context);
  const { layer, decision, request, askedStyle: style } = mapLayer;
  if (isUnlimited(decision) && !request.filter && !request.sortBy?.length && !request.userStyle) {
    return Object.assign({}, mapLayer, { style, keepsStyle: mapLayer === asked, area: null });
  }
  const detail = await context.catalog.describe(layer);
  checkDimensions(detail, decision, drawing.options);
  // A style may use a variable where GeoServer runs `${…}` as CQL.
  if ((request.userStyle || !isUnlimited(decision)) && /\$\\*\{/.test(drawing.options.ENV ?? '')) {
    throw invalidParameter('ENV', 'embedded expressions are not accepted');
  }
  const look = request.userStyle
    ? clientLook(mapLayer, detail, drawing)
    : await publishedLook(mapLayer, detail, drawing, context);
  const clientFilter = clientFilterOf(mapLayer, detail);
  const ruleFilter = layerRuleFilter(mapLayer, detail);
  const visible = clientFilter && withinClip(clientFilter, decision, detail);
  const sent = visible && limitsRows(decision) ? failingTermsLast(visible, ruleFilter) : visible;
  return Object.assign({}, mapLayer, {
    detail,
    style: look.style,
    userStyle: look.userStyle,
    keepsStyle: look.keepsStyle && mapLayer === asked,
    clientFilter,
    filter: ruleFilter && sent ? allOf(ruleFilter, sent) : (ruleFilter ?? sent),
    sortBy: sortByOf(mapLayer, detail, drawing.options),
    clientSortBy: sortByOf(mapLayer, detail, {}),
    limitedDimensions: limitedDimensionsOf(detail, decision, drawing.options),
    area: allowedArea(decision),
  });
}

function withLibraryStyle(mapLayer: MapLayer, sld: ClientSld | undefined, { scope }: OgcContext): MapLayer {
  const { layer, request } = mapLayer;
  const styled = sld?.library.find(
    ({ name }) =>
      name === layer.qualifiedName || (scope.workspace === layer.workspace && name === layer.name),
  );
  if (!styled) return mapLayer;
  const { style, userStyle } = styleFrom(styled, mapLayer.askedStyle);
  const filter = styled.filter ? allOf(request.filter, styled.filter) : request.filter;
  return { ...mapLayer, askedStyle: style, request: { ...request, style, userStyle, filter } };
}

/**
 * GeoServer lends any style to any layer, but not one from a workspace that the caller cannot see. It looks
 * for a bare name in every workspace, so the name is given its prefix wherever the choice matters.
 */
async function withLentStyle(
  mapLayer: MapLayer,
  { action, hasListedStyles }: Drawing,
  context: OgcContext,
): Promise<MapLayer> {
  const { layer, decision, request, askedStyle: style } = mapLayer;
  const { access, catalog } = context;
  if (style === undefined || style !== request.style) return mapLayer;
  const sees = async (workspace: string): Promise<boolean> =>
    workspace === layer.workspace || access.seesWorkspace(action, workspace);
  const isBare = !style.includes(':');
  if (isBare && hasListedStyles) return mapLayer;
  const workspaces = isBare ? [...catalog.namespaces.keys()] : [style.slice(0, style.indexOf(':'))];
  const hidden: string[] = [];
  for (const workspace of workspaces) if (!(await sees(workspace))) hidden.push(workspace);
  if (hidden.length === 0 && !(isBare && decision.attributes)) return mapLayer;

  const styling = stylingOf(layer, decision, await catalog.describe(layer));
  if (styling.attached.includes(style)) return mapLayer;
  if (!isBare) throw noSuchStyle(style);
  if (decision.allowedStyles.length > 0 || isNamedByRule(style, styling)) return mapLayer;
  const local = fullStyleName(style, styling);
  if (local !== style) return { ...mapLayer, askedStyle: local };
  const exists = async (name: string): Promise<boolean> =>
    (await catalog.styleBody(name, layer)) !== undefined;
  const first = context.scope.workspace === layer.workspace ? [layer.workspace] : [];
  // After the default workspace and the global styles, GeoServer takes whichever it meets first.
  const visible = workspaces.filter((workspace) => !hidden.includes(workspace));
  for (const workspace of new Set([
    ...first,
    catalog.defaultWorkspace,
    undefined,
    layer.workspace,
    ...visible,
    ...hidden,
  ])) {
    const name = workspace === undefined ? style : `${workspace}:${style}`;
    if (!(await exists(name))) continue;
    if (workspace !== undefined && hidden.includes(workspace)) throw noSuchStyle(style);
    return name === style ? mapLayer : { ...mapLayer, askedStyle: name };
  }
  if (hidden.length > 0 && !(await catalog.hasUnreadStyle(layer.workspace, style))) throw noSuchStyle(style);
  return mapLayer;
}

function clientLook({ decision, request }: MapLayer, detail: LayerDetail, { sld }: Drawing): Look {
  if (decision.allowedStyles.length > 0) {
    throw invalidSld('this layer can be drawn in its listed styles only');
  }
  if (!seesGeometry(detail, decision)) throw invalidSld('the layer has no geometry to draw');
  const version = sld?.version ?? '1.0.0';
  return {
    userStyle: request.userStyle && rebuildStyle(request.userStyle, { version, detail, decision }),
    keepsStyle: false,
  };
}

async function publishedLook(
  mapLayer: MapLayer,
  detail: LayerDetail,
  drawing: Drawing,
  context: OgcContext,
): Promise<Look> {
  const { layer, decision, inGroup } = mapLayer;
  if (!limitsStyles(decision) && decision.attributes === null) {
    return { style: mapLayer.askedStyle, keepsStyle: true };
  }
  const styling = stylingOf(layer, decision, detail);
  const style = chooseStyle(mapLayer.askedStyle, styling, context);
  const drawn = style ?? detail.defaultStyle ?? '';
  const use = { styling, detail, hasEnv: drawing.options.ENV !== undefined };
  if (!(await mayUseStyle(drawn, use, context.catalog))) {
    const fallback = mapLayer.askedStyle === undefined ? fallbackStyle(drawn, styling) : undefined;
    if (fallback !== undefined && (await mayUseStyle(fallback, use, context.catalog))) {
      return { style: fallback, keepsStyle: false };
    }
    const { neutralStyle } = drawing;
    if (!neutralStyle || mapLayer.request.style !== undefined || !seesGeometry(detail, decision)) {
      throw styleUnavailable(drawn, layer);
    }
    return { style: neutralStyle, keepsStyle: false };
  }
  const isGroupsOwn =
    (inGroup?.whole.group.exact ?? true) && (mapLayer.askedStyle !== undefined || style === undefined);
  // Even the default goes by name: the layer may have been given another since this one was checked.
  return { style: drawn || undefined, keepsStyle: isGroupsOwn };
}

import { isKnownSrid, lonLatSrid, parseCrsName } from '../../../geometry/crs/crs.js';
import { projectBounds } from '../../../geometry/crs/extent.js';
import { world } from '../../../geometry/crs/longitude.js';
import type { Bounds } from '../../../geometry/model.js';
import { growBounds } from '../../../geometry/shapes/positions.js';
import { isUnlimited, limitsArea } from '../../decision.js';
import type { OgcContext, OgcRequest, Operation } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter } from '../../refusal.js';
import { unionOf, visibleBounds } from '../extents.js';
import { formatOf, kmlType, png } from '../formats.js';
import { expandAll, toDraw } from '../layers/expand.js';
import type { MapLayer, UpstreamParams } from '../model.js';
import { parseBbox } from '../params/frame.js';
import { parseLayerRequests } from '../params/request.js';
import { getMap } from './operation.js';
import type { MapPlan } from './plan.js';

// A reflector is GetMap with defaults, and is decided as one.

const longSide = 768;
const kmlSide = '2048';
const frameKeys = ['CRS', 'SRS', 'BBOX', 'WIDTH', 'HEIGHT'];

export const reflect: Operation<MapPlan> = {
  ...getMap,
  async plan(request, context) {
    const { mapLayers, isComplete } = await membersOf(request, context);
    const params = request.params.with({ FORMAT: request.params.get('FORMAT') ?? png.name });
    const plan = await planFramed(request, params, mapLayers, context);
    const isUnframed =
      plan.kind !== 'picture' && isComplete && !mapLayers.some(({ decision }) => limitsArea(decision));
    return isUnframed ? leftToGeoServer(plan, request.params, { REQUEST: 'reflect' }) : plan;
  },
};

export const kmlReflector: Operation<MapPlan> = {
  ...getMap,
  async plan(request, context) {
    const mode = request.params.get('MODE')?.toLowerCase() ?? 'refresh';
    if (!/^(refresh|superoverlay|download)$/.test(mode)) {
      throw invalidParameter('MODE', 'expected refresh, superoverlay or download');
    }
    const { mapLayers, isComplete } = await membersOf(request, context);
    const asked = formatOf(request.params.get('FORMAT') ?? kmlType);
    const type = asked.kind === 'kml' ? (asked.name.split(';')[0] ?? kmlType) : kmlType;
    const params = request.params.with({
      FORMAT: mode === 'download' ? type : `${type};mode=networklink`,
      CRS: 'CRS:84',
      WIDTH: request.params.get('WIDTH') ?? kmlSide,
      HEIGHT: request.params.get('HEIGHT') ?? kmlSide,
    });
    const plan = await planFramed(request, params, mapLayers, context);
    if (!isComplete || !mapLayers.every(({ decision }) => isUnlimited(decision))) return plan;
    return leftToGeoServer(plan, request.params, {
      REQUEST: 'kml',
      VERSION: '1.1.1',
      MODE: mode,
      FORMAT: request.params.has('FORMAT') ? type : undefined,
      CRS: undefined,
      SRS: undefined,
    });
  },
};

/** GeoServer would frame a group by all its members, the denied ones too. */
async function membersOf(
  { params }: OgcRequest,
  context: OgcContext,
): Promise<{ mapLayers: MapLayer[]; isComplete: boolean }> {
  const expansions = await expandAll(parseLayerRequests(params).layers, toDraw(getMap.action), context);
  return {
    mapLayers: expansions.flatMap(({ mapLayers }) => mapLayers),
    isComplete: expansions.every(({ complete }) => complete),
  };
}

/** Where no area narrows the view, GeoServer fills in the frame itself. */
function leftToGeoServer(plan: MapPlan, given: Params, changes: UpstreamParams): MapPlan {
  const isGiven = (key: string): boolean =>
    (key.endsWith('RS') ? (given.get('CRS') ?? given.get('SRS')) : given.get(key)) !== undefined;
  const unset = Object.fromEntries(frameKeys.filter((key) => !isGiven(key)).map((key) => [key, undefined]));
  const [request] = plan.requests;
  return request
    ? { ...plan, requests: [{ ...request, params: { ...request.params, ...unset, ...changes } }] }
    : plan;
}

async function planFramed(
  request: OgcRequest,
  params: Params,
  mapLayers: readonly MapLayer[],
  context: OgcContext,
): Promise<MapPlan> {
  const details = await Promise.all(mapLayers.map(({ layer }) => context.catalog.describe(layer)));
  const [common = lonLatSrid, other] = new Set(details.map(({ srid }) => srid));
  const crs = params.get('CRS') ?? params.get('SRS') ?? `EPSG:${other === undefined ? common : lonLatSrid}`;
  const bbox = params.get('BBOX');
  if (bbox !== undefined) {
    const size = sizeFor(parseBbox(bbox.split(',', 6)), params);
    return getMap.plan({ ...request, params: params.with({ CRS: crs, ...size }) }, context);
  }
  const extents = mapLayers.map(({ decision }, index) =>
    visibleBounds(details[index]?.lonLatBounds ?? world, decision),
  );
  const srid = parseCrsName(crs)?.srid ?? NaN;
  const lonLat = unionOf(extents) ?? world;
  const bounds = fitted((isKnownSrid(srid) && projectBounds(lonLat, srid)) || lonLat, params);
  const framed = params.with({ CRS: crs, BBOX: bounds.join(), ...sizeFor(bounds, params) });
  return getMap.plan({ ...request, version: '1.1.1', params: framed }, context);
}

/** Widens the bounds to the shape of the picture, if both its sides are given. */
function fitted(bounds: Bounds, params: Params): Bounds {
  const [across, up] = [bounds[2] - bounds[0], bounds[3] - bounds[1]];
  if (across === 0 || up === 0) return fitted(growBounds(bounds, 1e-4), params);
  const [width, height] = [params.integer('WIDTH', 1), params.integer('HEIGHT', 1)];
  if (!width || !height) return bounds;
  const scale = Math.max(across / width, up / height);
  return growBounds(bounds, (scale * width - across) / 2, (scale * height - up) / 2);
}

function sizeFor([minX, minY, maxX, maxY]: Bounds, params: Params): UpstreamParams {
  const ratio = (maxX - minX) / (maxY - minY);
  const given = params.integer('HEIGHT', 1);
  const width = params.integer('WIDTH', 1) ?? (given ? given * ratio : longSide * Math.min(ratio, 1));
  const whole = (pixels: number): string => String(Math.max(Math.floor(pixels), 1));
  return { WIDTH: whole(width), HEIGHT: whole(given ?? width / ratio) };
}

import { lonLatBoxes } from '../../../../geometry/crs/extent.js';
import { world } from '../../../../geometry/crs/longitude.js';
import { xmlns } from '../../../../xml/namespaces.js';
import { element, xmlDocument, type Markup } from '../../../../xml/write.js';
import { scopedPath } from '../../../capabilities/listing.js';
import type { OgcContext } from '../../../model.js';
import { kmlType, png } from '../../formats.js';
import { echoedLayers } from '../../layers/upstream.js';
import type { PlannedLayer, UpstreamParams } from '../../model.js';
import { viewOf } from '../../params/frame.js';
import type { GetMap } from '../parse.js';

/** KML for layers whose features cannot be handed out: a link to their picture, which the proxy masks. */
export function overlayKml(map: GetMap, plannedLayers: readonly PlannedLayer[], context: OgcContext): string {
  const { bounds, srid } = viewOf(map.frame);
  const [box = world, other] = lonLatBoxes(bounds, srid);
  const [west, south, east, north] = other ? [-180, box[1], 180, box[3]] : box;
  const href = mapLink(
    map,
    plannedLayers,
    { FORMAT: png.name, TRANSPARENT: 'true', BBOX: [west, south, east, north].join() },
    context,
  );
  const sides = Object.entries({ north, south, east, west }).map(([side, degrees]) =>
    element(side, {}, degrees),
  );
  const icon = element('Icon', {}, element('href', {}, href));
  return kmlDocument(element('GroundOverlay', {}, nameOf(map), icon, element('LatLonBox', {}, sides)));
}

/** The viewer adds its own BBOX whenever it stops moving. */
export function networkLinkKml(
  map: GetMap,
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): string {
  const href = mapLink(map, plannedLayers, { FORMAT: kmlType }, context);
  const link = element(
    'Link',
    {},
    element('href', {}, href),
    element('viewRefreshMode', {}, 'onStop'),
    element('viewRefreshTime', {}, 1),
  );
  return kmlDocument(element('NetworkLink', {}, nameOf(map), link));
}

function mapLink(
  { frame, layers, options }: GetMap,
  plannedLayers: readonly PlannedLayer[],
  more: UpstreamParams,
  context: OgcContext,
): string {
  return context.links.to(scopedPath(context.scope, 'wms'), {
    SERVICE: 'WMS',
    REQUEST: 'GetMap',
    VERSION: '1.1.1',
    SRS: 'EPSG:4326',
    WIDTH: String(frame.width),
    HEIGHT: String(frame.height),
    ...options,
    ...echoedLayers(layers, plannedLayers),
    ...more,
  });
}

function nameOf({ layers }: GetMap): Markup {
  return element('name', {}, layers.map(({ name }) => name).join(', '));
}

function kmlDocument(content: Markup): string {
  return xmlDocument(element('kml', { xmlns: xmlns.kml }, element('Document', {}, content)));
}

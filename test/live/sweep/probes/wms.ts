import { groups, type GroupMember } from '../../support/dataset/portrayal.js';
import { distanceToArea, type Point } from '../area.js';
import {
  forcedStyle,
  handFilter,
  hidesGeometry,
  isDenied,
  limits,
  vectorLayer,
  type Limit,
} from '../limits.js';
import type { Ground } from '../pictures.js';
import type { Params, Probe } from './model.js';

export const grounds = {
  'EPSG:4326': [9, 44, 13, 47],
  'EPSG:3857': [1_000_000, 5_460_000, 1_450_000, 5_945_000],
  'EPSG:32632': [500_000, 4_900_000, 800_000, 5_200_000],
} satisfies Record<string, Ground>;

export interface MapOptions extends Params {
  readonly version?: string;
  readonly srs?: keyof typeof grounds;
}

const size = { width: 120, height: 90 };

function membersOf([name, style]: GroupMember): GroupMember[] {
  const group = groups.find(({ id }) => id === name);
  return group ? group.members.flatMap(membersOf) : [[name, style]];
}

/** LAYERS, STYLES and CQL_FILTER for what the limit leaves of some layers and groups. */
export function permittedLayers(limit: Limit, { layers, styles, cql_filter }: Params): Params | undefined {
  if (limit === limits.plain) return {};
  const names = String(layers).split(',');
  const members = names.flatMap((name) => membersOf([name, styles ? String(styles) : undefined]));
  const left = members.filter(([id]) => !isDenied(limit, id));
  if (left.length === 0 || (hidesGeometry(limit) && left.some(([id]) => vectorLayer(id)))) return undefined;
  const filters = left.map(([id]) => handFilter(limit, id, cql_filter as string));
  // The members of an opaque group cannot be named.
  if (groups.some(({ id, mode }) => id === layers && mode === 'OPAQUE_CONTAINER')) {
    return left.length === members.length ? { cql_filter: filters[0] } : undefined;
  }
  return {
    layers: left.map(([id]) => id).join(),
    styles: left
      .map(([id, style]) => style ?? (limit.styled && id === 'demo:parcels' ? forcedStyle : ''))
      .join(),
    cql_filter: filters.some(Boolean) ? filters.map((filter) => filter ?? 'INCLUDE').join(';') : undefined,
  };
}

/** The proxy picks the palette of a masked picture itself, and sends one name for both kinds of PNG8. */
const comparableFormat = (format: string, { area }: Limit) =>
  area && /(\/png8|tiff8|8bit|gif)$/.test(format) ? 'image/png' : format.replace('/png8', '/png; mode=8bit');

export function getMap(layers: string, options: MapOptions = {}, ground?: Ground): Probe {
  const { version = '1.1.1', srs = 'EPSG:4326', ...rest } = options;
  const [minX, minY, maxX, maxY] = (ground ??= grounds[srs]);
  const isLatest = version === '1.3.0';
  const params = {
    service: 'WMS',
    version,
    request: 'GetMap',
    layers,
    styles: '',
    [isLatest ? 'crs' : 'srs']: srs,
    bbox: (isLatest && srs === 'EPSG:4326' ? [minY, minX, maxY, maxX] : ground).join(),
    ...size,
    format: 'image/png',
    ...rest,
  };
  return {
    request: { path: '/wms', params },
    ground,
    oracle(limit) {
      const permitted = permittedLayers(limit, params);
      const format = comparableFormat(params.format, limit);
      return permitted && { path: '/wms', params: { ...params, ...permitted, format } };
    },
  };
}

export const inside: Point = [10.25, 45.75];
export const outside: Point = [9.5, 44.5];

/** The wide buffer finds features far from the point. */
export function getFeatureInfo(layers: string, point: Point, options: MapOptions = {}): Probe {
  const [column, row] = [(point[0] - 9) * 30, (47 - point[1]) * 30].map(Math.floor);
  const { request, oracle } = getMap(layers, {
    request: 'GetFeatureInfo',
    query_layers: layers,
    info_format: 'application/json',
    feature_count: 50,
    buffer: 80,
    ...(options.version === '1.3.0' ? { i: column, j: row } : { x: column, y: row }),
    ...options,
  });
  const isOutside = distanceToArea(point) > 0;
  return {
    request,
    shows: isOutside && !vectorLayer(layers) ? 'cell outside' : undefined,
    oracle(limit) {
      const permitted = isOutside && limit.area ? undefined : oracle(limit);
      return (
        permitted && { ...permitted, params: { ...permitted.params, query_layers: permitted.params.layers } }
      );
    },
  };
}

export function getLegend(layer: string, options: Params = {}): Probe {
  const params = {
    service: 'WMS',
    version: '1.1.1',
    request: 'GetLegendGraphic',
    layer,
    format: 'image/png',
    ...options,
  };
  const counts = options.legend_options !== undefined;
  return {
    request: { path: '/wms', params },
    oracle(limit) {
      const permitted = permittedLayers(limit, { layers: layer, styles: options.style });
      const isGroup = groups.some(({ id }) => id === layer);
      if (!permitted || (counts && limit.area === 'CLIP') || (isGroup && limit !== limits.plain)) {
        return undefined;
      }
      const own =
        limit === limits.plain
          ? {}
          : { style: permitted.styles, cql_filter: counts ? permitted.cql_filter : undefined };
      return { path: '/wms', params: { ...params, ...own } };
    },
  };
}

/** Its frame is GeoServer's own choice unless one is given. */
export function reflector(name: 'reflect' | 'kml', layers: string, options: Params = {}): Probe {
  const params = { layers, ...options };
  const path = `/wms/${name}`;
  return {
    request: { path, params },
    ground: options.bbox ? grounds['EPSG:4326'] : undefined,
    oracle(limit) {
      const permitted =
        limit.area && !options.bbox && name === 'reflect' ? undefined : permittedLayers(limit, params);
      return permitted && { path, params: { ...params, ...permitted } };
    },
  };
}

export const sld = (layer: string, rule: string, more = '') =>
  `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc" xmlns:xlink="http://www.w3.org/1999/xlink"><NamedLayer><Name>${layer}</Name><UserStyle><FeatureTypeStyle><Rule>${rule}</Rule>${more}</FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;

export const filled =
  '<PolygonSymbolizer><Fill><CssParameter name="fill">#aa0000</CssParameter></Fill></PolygonSymbolizer>';

export function postedMap(layer: string): Probe {
  const xml = `<ogc:GetMap xmlns:ogc="http://www.opengis.net/ows" xmlns:gml="http://www.opengis.net/gml" version="1.1.1" service="WMS">
    <StyledLayerDescriptor version="1.0.0"><NamedLayer><Name>${layer}</Name><NamedStyle><Name>parcels_zone</Name></NamedStyle></NamedLayer></StyledLayerDescriptor>
    <BoundingBox srsName="http://www.opengis.net/gml/srs/epsg.xml#4326"><gml:coord><gml:X>9</gml:X><gml:Y>44</gml:Y></gml:coord><gml:coord><gml:X>13</gml:X><gml:Y>47</gml:Y></gml:coord></BoundingBox>
    <Output><Format>image/png</Format><Size><Width>${size.width}</Width><Height>${size.height}</Height></Size></Output></ogc:GetMap>`;
  return { ...getMap(layer, { styles: 'parcels_zone' }), request: { path: '/wms', xml } };
}

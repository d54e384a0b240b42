import { cutOff } from '../sweep/limits.js';
import { altered, listing, type Probe } from '../sweep/probes/model.js';
import { getTile, getTileInfo } from '../sweep/probes/tiles.js';
import { describeCoverage, getCoverage } from '../sweep/probes/wcs.js';
import {
  getFeature,
  getFeatureById,
  getPropertyValue,
  item,
  items,
  posted,
  selfJoin,
  wfsDocument,
} from '../sweep/probes/wfs.js';
import {
  filled,
  getFeatureInfo,
  getLegend,
  getMap,
  inside,
  outside,
  reflector,
  sld,
} from '../sweep/probes/wms.js';

const parcels = 'demo:parcels';
const styles = 'parcels_labels';
const framed = { bbox: '9,44,13,47', width: 120, height: 90 };
const counting = {
  format: 'application/json',
  legend_options: 'countMatched:true',
  bbox: framed.bbox,
  srs: 'EPSG:4326',
  srcwidth: 120,
  srcheight: 90,
};

export const storedQueryId = 'urn:fenceline:operations';

/** The probe, and the same in a style that reads a hidden attribute and is not allowed. */
const styled = (probe: Probe, key = 'styles') => [probe, altered(probe, { [key]: styles })];
const maps = (...formats: string[]) => formats.flatMap((format) => styled(getMap(parcels, { format })));
const features = (type: string, ...formats: string[]) =>
  formats.map((outputFormat) => getFeature(type, { outputFormat }));
const tile = (protocol: Parameters<typeof getTile>[0]) => [
  getTile(protocol, parcels),
  { request: getTile(protocol, parcels, { style: styles }).request },
];
const document = (service: string, version: string, request: string, params = {}, path = '/ows') =>
  listing({ path, params: { service, version, request, ...params } });
const wfsCapabilities = document('WFS', '1.0.0', 'GetCapabilities', {}, '/demo/ows');
const collection = `/ogc/features/v1/collections/${parcels}`;

/** The requests that try each row of the table, but for edits and processes. */
export const probesByOperation: Record<string, Probe[]> = {
  'WMS GetCapabilities': [document('WMS', '1.3.0', 'GetCapabilities')],
  'GetMap: PNG, JPEG, GIF, TIFF, GeoTIFF': maps(
    'image/png',
    'image/jpeg',
    'image/gif',
    'image/tiff',
    'image/geotiff',
  ),
  'GetMap: a raster': [getMap('demo:dem'), getMap('demo:scenes')],
  'GetMap: a group': [getMap('demo:town')],
  'GetMap: SVG, PDF': maps('image/svg', 'application/pdf'),
  'GetMap: KML, KMZ': maps('kml', 'kmz'),
  'GetMap: RSS, Atom, UTFGrid': maps('rss', 'atom', 'utfgrid'),
  'GetMap: `SLD_BODY`': [
    getMap(parcels, { sld_body: sld(parcels, filled) }),
    altered(getMap(parcels), {
      sld_body: sld(
        parcels,
        '<TextSymbolizer><Label><ogc:PropertyName>owner</ogc:PropertyName></Label></TextSymbolizer>',
      ),
    }),
  ],
  GetFeatureInfo: [
    ...['text/plain', 'text/html', 'application/vnd.ogc.gml'].map((info_format) =>
      getFeatureInfo(parcels, inside, { info_format }),
    ),
    ...styled(getFeatureInfo(parcels, inside)),
    getFeatureInfo('demo:dem', outside),
  ],
  GetLegendGraphic: [
    ...styled(getLegend(parcels), 'style'),
    getLegend(parcels, counting),
    altered(getLegend(parcels, counting), { bbox: `${cutOff},45.2,12.9,45.3` }),
  ],
  DescribeLayer: [document('WMS', '1.1.1', 'DescribeLayer', { layers: 'demo:town' })],
  GetStyles: [document('WMS', '1.1.1', 'GetStyles', { layers: parcels })],
  '`/wms/reflect`': styled(reflector('reflect', parcels, framed)),
  '`/wms/kml`': styled(reflector('kml', parcels, { mode: 'download' })),

  'WMTS GetCapabilities': [
    document('WMTS', '1.0.0', 'GetCapabilities', {}, '/demo/parcels/gwc/service/wmts'),
  ],
  'TMS and WMS-C listings': [
    listing({ path: '/gwc/service/tms/1.0.0' }),
    document('WMS', '1.1.1', 'GetCapabilities', { tiled: true }, '/gwc/service/wms'),
  ],
  'WMTS GetTile': tile('WMTS'),
  'WMTS REST tile': tile('WMTS REST'),
  'TMS tile': [getTile('TMS', parcels)],
  'WMS-C tile': tile('WMS-C'),
  'GetMap: `tiled=true`': tile('tiled=true'),
  'WMTS GetFeatureInfo': [
    getTileInfo('WMTS', parcels, 'application/json'),
    ...[
      [195, 187],
      [245, 120],
    ].map(([i, j]) => ({ request: getTileInfo('WMTS REST', parcels, 'application/json', [i, j]).request })),
  ],
  '`gmaps`, `mgmaps`, `ve` and KML tiles': ['gmaps', 'mgmaps', 've', `kml/${parcels}.png.kml`].map(
    (name) => ({
      request: { path: `/gwc/service/${name}`, params: { layers: parcels, zoom: 6, x: 33, y: 22 } },
    }),
  ),

  'WFS GetCapabilities': [wfsCapabilities],
  DescribeFeatureType: [document('WFS', '2.0.0', 'DescribeFeatureType', { typeName: parcels })],
  'GetFeature: GML, GeoJSON, CSV': [parcels, 'demo:permits'].flatMap((type) =>
    features(type, 'GML2', 'gml3', 'gml32', 'json', 'csv'),
  ),
  'GetFeature: SHAPE-ZIP, KML': features(parcels, 'SHAPE-ZIP', 'KML'),
  'GetFeature: SHAPE-ZIP, KML of points': features('demo:wells', 'SHAPE-ZIP', 'KML'),
  'GetFeature: SHAPE-ZIP, KML with a NOT NULL column hidden': features('demo:permits', 'SHAPE-ZIP', 'KML'),
  'GetFeature: `hits`': [
    getFeature(parcels, { resultType: 'hits' }),
    getFeature(parcels, { resultType: 'hits', cql_filter: 'owner IS NULL' }),
  ],
  'GetFeature: JSONP, `GML2-GZIP`': features('demo:roads', 'text/javascript', 'GML2-GZIP'),
  GetPropertyValue: ['tag', 'owner', 'geom'].map((name) => getPropertyValue(parcels, name)),
  'A join in GML 3.2': [selfJoin('gml32')],
  'A join in another format': ['GML2', 'json', 'csv'].map((format) => selfJoin(format)),
  GetFeatureById: [getFeatureById(parcels, 6), getFeatureById(parcels, 9)],
  'A custom stored query': [
    {
      ...getFeature(parcels),
      request: {
        path: '/wfs',
        params: {
          service: 'WFS',
          version: '2.0.0',
          request: 'GetFeature',
          storedQuery_id: `${storedQueryId}:parcels`,
        },
      },
    },
  ],
  'ListStoredQueries, DescribeStoredQueries': ['ListStoredQueries', 'DescribeStoredQueries'].map((request) =>
    document('WFS', '2.0.0', request),
  ),
  'CreateStoredQuery, DropStoredQuery, GetGmlObject': [
    posted(wfsDocument('CreateStoredQuery', '2.0.0', '')),
    { request: document('WFS', '2.0.0', 'DropStoredQuery', { storedQuery_id: storedQueryId }).request },
    posted(wfsDocument('GetGmlObject', '1.1.0', '<GmlObjectId gml:id="roads.1"/>')),
  ],

  'WCS GetCapabilities': [document('WCS', '1.1.1', 'GetCapabilities')],
  DescribeCoverage: ['1.0.0', '1.1.1', '2.0.1'].map((version) => describeCoverage('demo:dem', version)),
  'GetCoverage: GeoTIFF': [
    getCoverage('demo:dem', '1.0.0', 'GeoTIFF'),
    getCoverage('demo:dem', '1.1.1', 'image/tiff'),
    getCoverage('demo:scenes', '2.0.1', 'image/tiff'),
  ],
  'GetCoverage: another format, inside the area': [getCoverage('demo:ortho_utm', '1.0.0', 'PNG', 'inside')],
  'GetCoverage: another format, across the edge': [getCoverage('demo:ortho_utm', '1.0.0', 'PNG')],
  'GetCoverage: `store=true`': [altered(getCoverage('demo:ortho', '1.1.1', 'image/tiff'), { store: true })],

  'Collections, queryables': [
    { ...wfsCapabilities, request: { path: '/demo/ogc/features/v1/collections' } },
    {
      ...document('WFS', '1.0.0', 'DescribeFeatureType', { typeName: parcels }),
      request: { path: `${collection}/queryables` },
    },
  ],
  'Items, one item': [items(parcels), item(parcels, 6), item(parcels, 9)],
};

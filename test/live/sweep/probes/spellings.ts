import { altered, listing, type Params, type Probe, type Request } from './model.js';
import { getTile } from './tiles.js';
import { getCoverage } from './wcs.js';
import { byId, equals, getFeature, posted, query, wfsDocument } from './wfs.js';
import { filled, getFeatureInfo, getMap, inside, sld } from './wms.js';

// GeoServer reads a request in many ways. None of these needs to be served, and none may leak.

const parcels = 'demo:parcels';
const map = getMap(parcels);
const info = getFeatureInfo(parcels, inside);
const features = getFeature(parcels, { outputFormat: 'json' });
const raw = (request: Request): Probe => ({ request });
const each = (probe: Probe, ...changes: Params[]) => changes.map((params) => altered(probe, params));
const document = (version: string, content: string) => wfsDocument('GetFeature', version, content);
const wholeLayer = document('1.1.0', query('1.1.0', parcels));
const typed = (type: string, body: string, path = '/wfs') =>
  raw({ path, body, headers: { 'content-type': type } });

const dispatch = [
  ...[
    '/wms',
    '/kml',
    '/animate',
    '/wms/x',
    '/ows/a/b',
    '/wcs',
    '/gwc/service/wmts',
    '/gwc/service/wms',
    '//wfs',
    '/%77fs',
    '/WFS',
    '/wfs;a=b',
    '/www/%2e%2e/wfs',
    '/schemas/..%2fwfs',
    '/styles/wfs',
    '/openlayers/wfs',
    '/other/wfs',
    '/demo/roads/wfs',
  ].flatMap((path) => [
    altered(features, {}, path),
    raw({ path, xml: wholeLayer, params: { request: 'GetCapabilities' } }),
  ]),
  altered(features, { request: undefined }, '/wfs/GetFeature'),
  altered(map, {}, '/wms/reflect'),
  ...each(
    features,
    { service: 'wfs', request: 'getfeature' },
    { version: '1.1' },
    { version: '2.0.2' },
    { version: undefined },
  ),
  ...each(
    map,
    { request: 'map' },
    { version: undefined, wmtver: '1.0.0' },
    { version: '1.1' },
    { service: undefined },
  ),
  listing({ path: '/wms', params: { request: 'capabilities' } }),
  raw({ ...features.request, method: 'PUT' }),
  raw({ ...features.request, method: 'HEAD' }),
  raw({ ...features.request, form: { cql_filter: 'INCLUDE', typeName: 'demo:wells' } }),
  raw({ ...features.request, xml: '<Nothing/>' }),
  raw({ path: '/wfs', params: { cql_filter: 'INCLUDE' }, xml: wholeLayer.replace('service="WFS"', '') }),
  typed('text/plain', wholeLayer),
  typed(
    'application/soap+xml',
    `<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Body>${wholeLayer}</Body></Envelope>`,
  ),
  typed(
    'multipart/form-data; boundary=b',
    `--b\r\nContent-Disposition: form-data; name="body"\r\n\r\n${wholeLayer}\r\n--b--\r\n`,
  ),
];

const otherDoors = [
  ...[
    '/gwc',
    '/gwc/home',
    '/gwc/demo',
    `/gwc/demo/${parcels}`,
    '/gwc/rest/layers',
    '/rest/layers.json',
    '/',
    '/index.html',
    '/web/',
    '/styles/parcels_owner.sld',
    '/www/',
    '/temp/',
    '/csw',
    '/wps',
    '/TestWfsPost',
  ].map((path) => raw({ path })),
  ...['gmaps', 'mgmaps', 've'].map((name) =>
    raw({
      path: `/gwc/service/${name}`,
      params: { layers: parcels, zoom: 6, x: 33, y: 22, quadkey: '120221' },
    }),
  ),
  raw({ path: `/gwc/service/kml/${parcels}.png.kml` }),
];

const everything = 'POLYGON((0 0,20 0,20 60,0 60,0 0))';

const keysAndLists = [
  ...each(
    map,
    { layers: 'demo:roads', layerſ: parcels },
    { layers: 'demo:roads', LAYERS: parcels },
    ...['cql_fılter', 'cql_ﬁlter', 'CQL_FILTER', 'cqlfilter', 'cql__filter'].map((key) => ({
      [key]: 'INCLUDE',
    })),
    ...['', 'INCLUDE;INCLUDE', '1=1) OR (1=1', "IN ('parcels.9')", "tag = 'a;b' OR INCLUDE"].map(
      (cql_filter) => ({ cql_filter }),
    ),
    ...[
      'parcels',
      ':parcels',
      ` ${parcels} `,
      `${parcels},${parcels}`,
      'lakes',
      'demo:heritage',
      'demo:valves',
    ].map((layers) => ({ layers })),
    { layers: `demo:town,${parcels}`, cql_filter: 'INCLUDE;INCLUDE;INCLUDE' },
    { layers: 'demo:themed', styles: 'water' },
    { layers: 'demo:themed', styles: 'default-style-demo:themed' },
    { filter: '()' },
    { filter: '<Filter/>' },
    { featureid: 'parcels.9' },
    { crs: 'EPSG:4326', srs: 'EPSG:3857' },
    ...['junk', 'POINT(0 0)', everything].map((clip) => ({ clip, tiled: true })),
    { buffer: 500 },
    { format: 'image/PNG', format_options: 'dpi:900' },
    { format: 'kml', propertyName: 'tag', format_options: 'kmattr:true;extendeddata:true;legend:true' },
    { format: 'kmz', kmscore: 0 },
    { format: 'kml', format_options: 'kmplacemark:true;kmscore:0' },
    { viewparams: 'a:b', env: 'GSUSER:admin' },
  ),
  ...['/demo/wms', '/other/wms', '/overview/wms', '/demo/town/wms'].flatMap((path) =>
    ['other:wells', 'wells', 'overview'].map((layers) => altered(map, { layers }, path)),
  ),
  ...['sld_body', 'sldbody', 'style_body', 'stylebody'].flatMap((key) =>
    each(
      map,
      { [key]: sld(parcels, filled) },
      { [key]: sld(parcels, filled), layers: undefined },
      { [key]: sld('demo:themed', filled), layers: 'demo:roads' },
    ),
  ),
  ...each(
    info,
    { layers: `demo:roads,${parcels}`, styles: undefined, cql_filter: 'INCLUDE;INCLUDE' },
    { layers: `${parcels},demo:roads`, styles: undefined, query_layers: `demo:roads,${parcels}` },
    { layers: 'demo:roads' },
    { layers: undefined, query_layers: undefined, sld_body: sld(parcels, filled) },
    ...['', '()', '*', 'tag'].map((propertyName) => ({ propertyName })),
  ),
  raw({
    path: '/wms',
    params: {
      request: 'GetLegendGraphic',
      format: 'application/json',
      strict: false,
      style: 'parcels_owner',
    },
  }),
  raw({ path: '/wms', params: { request: 'GetCapabilities', namespace: 'other' } }),
  ...each(getTile('WMTS', parcels), { cql_filter: 'INCLUDE' }, { clip: everything }),
  altered(getTile('WMS-C', parcels), { cql_filter: 'INCLUDE' }),
];

const namedTypes = [
  ...each(
    features,
    { typeName: 'demo:roads', typeNames: parcels },
    { typeNames: 'demo:roads' },
    { typeName: 'parcels' },
    { typeName: undefined, typeNames: `(demo:roads)(${parcels})(demo:wells)`, cql_filter: 'INCLUDE;INCLUDE' },
    { typeName: undefined, typeNames: `(demo:roads)(${parcels})`, outputFormat: 'gml32' },
    ...['GML2', 'csv', 'json', 'SHAPE-ZIP'].map((outputFormat) => ({
      version: '1.1.0',
      typeName: `demo:roads,${parcels},other:wells`,
      outputFormat,
    })),
    ...['featureId', 'resourceId'].flatMap((key) => [
      { typeName: undefined, [key]: 'roads.1,parcels.9' },
      { [key]: 'parcels.9' },
    ]),
    { typeName: 'demo:permits', featureId: '4' },
    { typeName: 'demo:wells', version: '1.0.0', featureId: 'wells.8' },
    ...['storedQuery_id', 'storedQueryId'].map((key) => ({
      typeName: 'demo:roads',
      [key]: 'urn:ogc:def:query:OGC-WFS::GetFeatureById',
      id: 'parcels.9',
    })),
    { typeName: 'edit:parcels', namespaces: 'xmlns(edit,http://fenceline.example/demo)' },
    { typeName: 'edit:parcels', version: '1.1.0', namespace: 'xmlns(edit=http://fenceline.example/demo)' },
    { cql_filter: '' },
    { CQL_FILTER: 'INCLUDE', cql_filter: 'EXCLUDE' },
    { filter: '' },
    { propertyName: '*' },
    { typeName: 'demo:permits', propertyName: 'tag' },
    { outputFormat: 'text/javascript' },
    { outputFormat: 'GML2-GZIP' },
    { outputFormat: 'gml32', resolve: 'local', resolveDepth: '*' },
    { exceptions: 'application/json', cql_filter: 'nothing(1) = 1' },
    { typeName: 'demo:permits', cql_filter: 'zone / 0 = 1' },
    { typeName: 'demo:permits', propertyName: 'nothing' },
    { outputFormat: 'gml32', count: 1, startIndex: 0, unknown: 'key' },
    { resultType: 'hits', count: 1, startIndex: 0 },
  ),
  ...['1.0.0', '1.1.0', '2.0.0'].flatMap((version) =>
    [
      query(version, parcels, '<Filter/>'),
      query(version, parcels, '<Filter><Nothing/></Filter>'),
      query(
        version,
        parcels,
        `<Filter>${byId(version, 'parcels.9')}${equals(version, 'zone', '7')}</Filter>`,
      ),
      query(
        version,
        parcels,
        `<Filter>${equals(version, 'zone', '1')}</Filter><Filter>${equals(version, 'zone', '3')}</Filter>`,
      ),
      query(version, 'zz:parcels'),
      query(version, 'parcels'),
      query(version, 'demo:roads demo:permits'),
      query(version, parcels, '<PropertyName>owner</PropertyName>'),
      `<wfs:Query xmlns:edit="http://fenceline.example/demo" typenames="edit:parcels"/>`,
      `<wfs:Query><Filter>${byId(version, 'parcels.9')}</Filter></wfs:Query>`,
    ].map((content) => posted(document(version, content))),
  ),
  ...each(features, {
    request: 'DescribeFeatureType',
    version: '1.1.0',
    typeName: undefined,
    typeNames: 'demo:roads',
    outputFormat: undefined,
  }),
  raw({
    path: '/wfs',
    params: { request: 'GetCapabilities', namespace: 'other', acceptVersions: '1.1.0', version: '2.0.0' },
  }),
];

const coverages = [
  altered(getCoverage('demo:dem', '1.0.0', 'GeoTIFF'), { coverage: undefined, sourcecoverage: 'demo:dem' }),
  altered(getCoverage('demo:dem', '1.0.0', 'GeoTIFF'), {
    coverage: 'demo:ortho',
    sourcecoverage: 'demo:dem',
  }),
  altered(getCoverage('demo:dem', '1.1.1', 'image/tiff'), { store: true }),
  ...each(
    getCoverage('demo:dem', '2.0.1', 'image/tiff'),
    { coverageId: 'demo:dem' },
    { coverageId: 'dem' },
    { clip: everything },
    { scalefactor: 0.5 },
    { mediaType: 'multipart/related' },
  ),
  listing({ path: '/wcs', params: { service: 'WCS', version: '1.0.0', request: 'DescribeCoverage' } }),
];

export const spellingProbes: Probe[] = [
  ...dispatch,
  ...otherDoors,
  ...keysAndLists,
  ...namedTypes,
  ...coverages,
];

import { vectorLayers } from '../../support/dataset/features.js';
import { groups } from '../../support/dataset/portrayal.js';
import { rasterLayers } from '../../support/dataset/rasters.js';
import type { Offer } from '../offers.js';
import { altered, asForm, at, listing, pathIn, scopes, type Params, type Probe } from './model.js';
import { getTile, getTileInfo, tileProtocols, tiles } from './tiles.js';
import { describeCoverage, getCoverage, postedCoverage } from './wcs.js';
import {
  byId,
  equals,
  getFeature,
  getFeatureById,
  getPropertyValue,
  item,
  items,
  lock,
  posted,
  postedFeature,
  selfJoin,
  update,
  wfsDocument,
} from './wfs.js';
import { getFeatureInfo, getLegend, getMap, inside, outside, postedMap, reflector } from './wms.js';

const parcels = 'demo:parcels';
const vectors = vectorLayers.map(({ id }) => id).filter((id) => !id.startsWith('edit:'));
const rasters = rasterLayers.map(({ id }) => id);
// What a style group draws cannot be written by hand as layers and filters.
const plainGroups = groups.filter(({ members }) => members.every(([name]) => name));
const drawable = [...vectors, ...rasters, ...plainGroups.map(({ id }) => id)].filter(
  (id) => !/pipes|valves|heritage|^lakes/.test(id),
);

/** The probe at the service's own endpoint and at `/ows`, in each scope, and as a form. */
function everywhere(probe: Probe, id = parcels): Probe[] {
  const [endpoint, query = ''] = probe.request.path.slice(1).split(/(?=\?)/);
  const endpoints = endpoint.startsWith('gwc') ? [endpoint] : [endpoint, 'ows'];
  const moved = scopes.flatMap((scope) =>
    endpoints.map((name) => at(pathIn(scope, id, name) + query, probe)),
  );
  return probe.request.params && !endpoint.startsWith('gwc') ? [...moved, asForm(probe)] : moved;
}

/** Each format once, taking the endpoints in turn. */
const spread = (probes: Probe[], id = parcels) =>
  probes.map((probe, index) => {
    const places = everywhere(probe, id);
    return places[index % places.length];
  });

const pairs = ({ service, version, operation }: Offer, params: Params = {}) => ({
  service,
  version,
  request: operation,
  ...params,
});
const described = (offer: Offer, params?: Params) =>
  listing({ path: `/${offer.service.toLowerCase()}`, params: pairs(offer, params) });
const unjudged = ({ request, shows }: Probe): Probe => ({ request, shows });

function capabilities(offer: Offer): Probe[] {
  const id = offer.service === 'WCS' ? 'demo:dem' : parcels;
  const endpoint = offer.service === 'WMTS' ? 'gwc/service/wmts' : 'ows';
  return scopes.map((scope) => listing({ path: pathIn(scope, id, endpoint), params: pairs(offer) }));
}

const writing = (xml: string): Probe => ({ ...posted(xml), writes: true });

function locks({ operation, version }: Offer): Probe[] {
  const filters = ['', byId(version, 'plots.4'), equals(version, 'owner', 'x')];
  return filters.map((filter) => writing(lock(operation, version, filter && `<Filter>${filter}</Filter>`)));
}

const builders: Record<string, (offer: Offer) => Probe[]> = {
  GetCapabilities: capabilities,

  'WMS GetMap': ({ version, formats, exceptions }) => [
    ...everywhere(getMap(parcels, { version })),
    ...spread(formats.map((format) => getMap(parcels, { version, format }))),
    ...formats.map((format) =>
      getMap(version === '1.1.1' ? 'demo:utilities' : 'demo:region', { version, format }),
    ),
    ...(version === '1.1.1' ? [postedMap(parcels)] : []),
    ...drawable.map((id) => getMap(id, { version, srs: version === '1.1.1' ? 'EPSG:3857' : 'EPSG:4326' })),
    getMap(`demo:ortho,${parcels},demo:fields_utm`, { version, srs: 'EPSG:32632', transparent: true }),
    ...exceptions.map((exceptions) =>
      unjudged(getMap('demo:roads', { version, exceptions, cql_filter: 'nothing = 1' })),
    ),
  ],
  'WMS GetFeatureInfo': ({ version, formats }) => [
    ...everywhere(getFeatureInfo(parcels, inside, { version })),
    ...formats.flatMap((info_format) => [
      ...[parcels, 'demo:permits', 'demo:town'].map((id) =>
        getFeatureInfo(id, inside, { version, info_format }),
      ),
      ...[parcels, 'demo:dem'].map((id) => getFeatureInfo(id, outside, { version, info_format })),
    ]),
    ...(version === '1.3.0' ? drawable.map((id) => getFeatureInfo(id, inside, { version })) : []),
  ],
  'WMS GetLegendGraphic': ({ formats }) => [
    ...everywhere(getLegend(parcels)),
    ...formats.flatMap((format) => [
      ...[parcels, 'demo:region', 'demo:utilities', 'demo:dem'].map((id) => getLegend(id, { format })),
      getLegend(parcels, { format, style: 'parcels_owner' }),
      getLegend(parcels, {
        format,
        style: 'parcels_zone',
        legend_options: 'countMatched:true',
        bbox: '9,44,13,47',
        srs: 'EPSG:4326',
        srcwidth: 120,
        srcheight: 90,
      }),
    ]),
  ],
  'WMS DescribeLayer': (offer) => [
    ...everywhere(described(offer, { layers: parcels })),
    ...['demo:region', 'demo:utilities', 'demo:themed'].flatMap((layers) => [
      described(offer, { layers }),
      described(offer, { layers, output_format: 'application/json' }),
    ]),
  ],
  'WMS GetStyles': (offer) => [
    ...everywhere(described(offer, { layers: parcels })),
    described(offer, { layers: 'demo:region,demo:roads' }),
  ],

  'WFS DescribeFeatureType': (offer) => [
    ...everywhere(described(offer, { typeName: parcels })),
    ...[...offer.formats, 'application/json'].flatMap((outputFormat) => [
      described(offer, { outputFormat }),
      described(offer, { outputFormat, typeName: 'demo:permits' }),
    ]),
    posted(
      wfsDocument(offer.operation, offer.version, `<wfs:TypeName>${parcels}</wfs:TypeName>`),
      described(offer, { typeName: parcels }),
    ),
  ],
  'WFS GetFeature': ({ version, formats }) => [
    ...everywhere(getFeature(parcels, { version })),
    ...spread(formats.map((outputFormat) => getFeature(parcels, { version, outputFormat }))),
    ...formats.map((outputFormat) => postedFeature('demo:permits', version, outputFormat)),
    ...vectors.map((id) => getFeature(id, { version })),
    ...['GML2', 'gml32', 'json', 'csv'].flatMap((outputFormat) => [
      getFeature('demo:fields_utm', { version, outputFormat, srsName: 'urn:ogc:def:crs:EPSG::4326' }),
      getFeature('demo:wells', {
        version,
        outputFormat,
        srsName: 'EPSG:3857',
        sortBy: 'tag',
        startIndex: 1,
        count: 1,
        maxFeatures: 1,
      }),
    ]),
    getFeature(parcels, { version, resultType: 'hits' }),
    ...(version === '2.0.0'
      ? formats.flatMap((format) => [
          selfJoin(format),
          getFeatureById(parcels, 6, format),
          getFeatureById(parcels, 9, format),
        ])
      : []),
  ],
  'WFS GetPropertyValue': () => [
    ...everywhere(getPropertyValue(parcels, 'tag')),
    ...['owner', 'geom', '@gml:id'].flatMap((name) => [
      getPropertyValue(parcels, name),
      getPropertyValue('demo:permits', name),
    ]),
  ],
  'WFS GetGmlObject': ({ operation, version }) => [
    posted(wfsDocument(operation, version, '<GmlObjectId gml:id="permits.4"/>')),
  ],
  'WFS ListStoredQueries': (offer) => everywhere(described(offer)).map(unjudged),
  'WFS DescribeStoredQueries': (offer) => everywhere(described(offer)).map(unjudged),
  'WFS CreateStoredQuery': ({ operation, version }) => [posted(wfsDocument(operation, version, ''))],
  'WFS DropStoredQuery': (offer) => [unjudged(described(offer, { storedQuery_id: 'nothing' }))],
  'WFS LockFeature': locks,
  'WFS GetFeatureWithLock': locks,
  // Each update leaves the row as it was, or fails.
  'WFS Transaction': ({ version }) => [
    writing(update(version, 'name', 'Outer Plot', `<Filter>${byId(version, 'plots.4')}</Filter>`)),
    writing(update(version, 'name', 'x', `<Filter>${equals(version, 'owner', 'x')}</Filter>`)),
    writing(update(version, 'owner', 'x', `<Filter>${equals(version, 'name', 'x')}</Filter>`)),
    writing(update(version, 'zone', 'x', `<Filter>${byId(version, 'plots.1')}</Filter>`)),
  ],

  'WCS DescribeCoverage': ({ version }) => [
    ...everywhere(describeCoverage('demo:dem', version), 'demo:dem'),
    describeCoverage('demo:scenes', version),
  ],
  'WCS GetCoverage': ({ version, formats }) => [
    ...everywhere(
      getCoverage('demo:dem', version, version === '1.0.0' ? 'GeoTIFF' : 'image/tiff'),
      'demo:dem',
    ),
    ...rasters.map((id) => getCoverage(id, version, version === '1.0.0' ? 'GeoTIFF' : 'image/tiff')),
    ...formats.flatMap((format) => [
      getCoverage('demo:ortho', version, format),
      getCoverage('demo:ortho', version, format, 'inside'),
    ]),
    postedCoverage('demo:dem', version),
  ],

  'WMTS GetTile': ({ formats }) => [
    ...everywhere(getTile('WMTS', parcels)),
    ...tileProtocols.flatMap((protocol) => [
      ...formats.flatMap((format) => [parcels, 'demo:ortho'].map((id) => getTile(protocol, id, { format }))),
      ...[tiles.inside, tiles.outside].map((tile) => getTile(protocol, parcels, { tile })),
      getTile(protocol, 'demo:region'),
      ...(protocol === 'TMS' ? [] : [unjudged(getTile(protocol, parcels, { style: 'parcels_labels' }))]),
    ]),
  ],
  'WMTS GetFeatureInfo': ({ formats }) =>
    (['WMTS', 'WMTS REST'] as const).flatMap((protocol) =>
      formats.flatMap((format) => [
        getTileInfo(protocol, parcels, format),
        unjudged(getTileInfo(protocol, parcels, format, [245, 120])),
      ]),
    ),
};

/** An operation that the sweep does not know stops it, so that none goes unswept. */
export function probesFor(offer: Offer): Probe[] {
  const build = builders[`${offer.service} ${offer.operation}`] ?? builders[offer.operation];
  if (!build) throw new Error(`The sweep has no requests for ${offer.service} ${offer.operation}`);
  return build(offer);
}

const features = '/ogc/features/v1';

/** What is served and no capabilities list. */
export const unlistedProbes: Probe[] = [
  ...[parcels, 'demo:region'].flatMap((id) => [
    reflector('reflect', id, { width: 120 }),
    reflector('reflect', id, { bbox: '9,44,13,47', width: 120, height: 90 }),
    reflector('reflect', id, { format: 'rss' }),
    unjudged(reflector('reflect', id, { format: 'application/openlayers' })),
    ...['refresh', 'download'].map((mode) => reflector('kml', id, { mode })),
    unjudged(reflector('kml', id, { mode: 'superoverlay' })),
  ]),
  ...[
    '/gwc/service/tms/1.0.0',
    `/gwc/service/tms/1.0.0/${parcels}@EPSG:4326@png`,
    '/gwc/service/wmts/rest/WMTSCapabilities.xml',
  ].map((path) => listing({ path })),
  listing({
    path: `/gwc/service/wmts/rest/${parcels}/parcels_zone/tilejson/png`,
    params: { format: 'application/json' },
  }),
  listing({
    path: '/gwc/service/wms',
    params: { service: 'WMS', version: '1.1.1', request: 'GetCapabilities', tiled: true },
  }),
  altered(getFeatureInfo(parcels, inside), {}, '/gwc/service/wms'),
  altered(getLegend(parcels, { style: 'parcels_owner', format: 'application/json' }), {}, '/gwc/service/wms'),
  ...[
    '',
    '/conformance',
    '/api',
    '/collections',
    `/collections/${parcels}`,
    `/collections/${parcels}/queryables`,
  ].map((path) => unjudged(listing({ path: features + path }))),
  ...vectors.map((id) => items(id)),
  ...[1, 6, 9].map((row) => item(parcels, row)),
  items(parcels, { bbox: '10,45,11,46' }, "BBOX(geom, 10, 45, 11, 46, 'EPSG:4326')"),
  items(parcels, { landuse: 'farm' }, "landuse = 'farm'"),
  ...[
    { limit: 1 },
    { owner: 'x' },
    { sortby: '-owner' },
    { properties: 'owner' },
    { filter: "owner LIKE 'H%'" },
    { crs: 'http://www.opengis.net/def/crs/EPSG/0/3857' },
  ].map((params) => unjudged(items(parcels, params))),
  unjudged(items('demo:readings', { datetime: '2024-02-01T00:00:00Z' })),
];

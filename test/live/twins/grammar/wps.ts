import fc, { type Arbitrary } from 'fast-check';
import { anyOf, escaped, maybe, pick, record, text, weighted, word, xml } from './choice.js';
import { language, vectorColumns, vectorFilter } from './filters.js';
import { column, featureType, numberColumn, raster, table, url, type TwinRequest } from './names.js';
import { box, geometry, spot, wkt } from './places.js';
import { coverageQuery } from './wcs.js';
import { join, queryOn, queryPairs, queryXml, rootAttributes, version } from './wfs.js';

const literal = (value: unknown) =>
  text`<wps:Data><wps:LiteralData>${anyOf(value).map(escaped)}</wps:LiteralData></wps:Data>`;
const complex = (mimeType: string, value: Arbitrary<string>) =>
  text`<wps:Data><wps:ComplexData mimeType="${mimeType}">${value.map(escaped)}</wps:ComplexData></wps:Data>`;
const reference = (href: string, body?: string, mimeType = 'text/xml') =>
  xml(
    'wps:Reference',
    { mimeType, 'xlink:href': href, method: body ? 'POST' : 'GET' },
    body && xml('wps:Body', {}, body),
  );

const query = weighted([8, queryOn(weighted([1, featureType], [1, table]), 0.25, 0.06)], [0.5, join]);

// `http://geoserver` is GeoServer's name for itself, which it runs without a connection.
const layerData = weighted(
  [
    20,
    fc
      .tuple(query, version)
      .map(([one, version]) =>
        reference(
          'http://geoserver/wfs',
          xml('wfs:GetFeature', rootAttributes(version), queryXml(one, version)),
        ),
      ),
  ],
  [
    3,
    fc.tuple(query, version).map(([one, version]) => {
      const pairs = Object.entries({
        service: 'WFS',
        version,
        request: 'GetFeature',
        ...queryPairs([one], version),
      });
      return reference(`http://geoserver/wfs?${new URLSearchParams(pairs.filter(([, value]) => value))}`);
    }),
  ],
  [0.3, url.map((href) => reference(href))],
);
const coverage = coverageQuery.map((pairs) =>
  reference(`http://geoserver/wcs?${pairs}`, undefined, 'image/tiff'),
);
const shape = complex('application/wkt', geometry.map(wkt));
const filter = complex(
  'text/plain; subtype=cql',
  vectorFilter.map(({ ecql }) => ecql),
);
const bounds = box.map(
  ([west, south, east, north]) =>
    `<wps:Data><wps:BoundingBoxData crs="EPSG:4326" dimensions="2"><ows:LowerCorner>${west} ${south}</ows:LowerCorner><ows:UpperCorner>${east} ${north}</ows:UpperCorner></wps:BoundingBoxData></wps:Data>`,
);
const formula = language(vectorColumns)
  .expression('a')
  .map(({ ecql }) => ecql);

const [asFeatures, asRaster] = [
  word('application/json text/xml;subtype=wfs-collection/1.0 text/csv').map((type) =>
    type.replace(';', '; '),
  ),
  'image/tiff',
];

/** The processes of the stock extension that read a layer: their inputs, and the format of the result. */
function processesOn(features: Arbitrary<string>): Record<string, [inputs: object, result?: unknown]> {
  return {
    Count: [{ features }],
    Aggregate: [
      {
        features,
        aggregationAttribute: literal(weighted([3, numberColumn], [1, column])),
        function: literal(word('Count Sum Average Max Min Median StdDev SumArea')),
        singlePass: literal(fc.boolean()),
        groupByAttributes: maybe(0.4, literal(column)),
      },
      word('application/json text/xml'),
    ],
    'gs:PagedUnique': [
      {
        features,
        fieldName: literal(column),
        startIndex: maybe(0.5, literal(pick(0, 2))),
        maxFeatures: maybe(0.5, literal(pick(5, 1))),
      },
      'application/json',
    ],
    Bounds: [{ features }],
    Query: [{ features, attribute: maybe(0.4, literal(column)), filter: maybe(0.5, filter) }, asFeatures],
    Unique: [{ features, attribute: literal(column) }, asFeatures],
    Transform: [{ features, transform: literal(text`the_geom=the_geom;made=${formula}`) }, asFeatures],
    Reproject: [{ features, targetCRS: literal(word('EPSG:4326 EPSG:3857')) }, asFeatures],
    Centroid: [{ features }, asFeatures],
    CollectGeometries: [{ features }, 'application/wkt'],
    BufferFeatureCollection: [
      { features, distance: literal(0.1), attributeName: maybe(0.4, literal(numberColumn)) },
      asFeatures,
    ],
    Simplify: [{ features, distance: literal(0.01), preserveTopology: literal(true) }, asFeatures],
    Clip: [{ features, clip: shape }, asFeatures],
    RectangularClip: [{ features, clip: bounds }, asFeatures],
    Nearest: [
      {
        features,
        point: complex(
          'application/wkt',
          spot.map((point) => `POINT(${point.join(' ')})`),
        ),
      },
      asFeatures,
    ],
    InclusionFeatureCollection: [{ first: features, second: layerData }, asFeatures],
    UnionFeatureCollection: [{ first: features, second: layerData }, asFeatures],
    VectorZonalStatistics: [
      { data: features, dataAttribute: literal(numberColumn), zones: layerData },
      asFeatures,
    ],
    'vec:FeatureClassStats': [
      {
        features,
        attribute: literal(numberColumn),
        classes: literal(2),
        stats: literal('SUM'),
      },
    ],
    'vec:ClassifyByRange': [
      { features, classifyOnAttribute: literal(numberColumn), thresholds: literal(2) },
      asFeatures,
    ],
    Heatmap: [
      {
        data: features,
        radiusPixels: literal(3),
        weightAttr: maybe(0.5, literal(numberColumn)),
        outputBBOX: bounds,
        outputWidth: literal(8),
        outputHeight: literal(8),
      },
      asRaster,
    ],
    RasterZonalStatistics: [{ data: coverage, zones: features }, asFeatures],
    ScaleCoverage: [
      { coverage, xScale: literal(1), yScale: literal(1), xTranslate: literal(0), yTranslate: literal(0) },
      asRaster,
    ],
    'gs:GetFullCoverage': [{ name: literal(raster), filter: maybe(0.2, filter) }, asRaster],
  };
}

const namespaces = {
  'xmlns:wps': 'http://www.opengis.net/wps/1.0.0',
  'xmlns:ows': 'http://www.opengis.net/ows/1.1',
  'xmlns:xlink': 'http://www.w3.org/1999/xlink',
};
const identifier = (id: string) => xml('ows:Identifier', {}, id);

function executing(name: string, [inputs, result]: [object, unknown?], isInner = false): Arbitrary<string> {
  const prefix = name.includes(':') ? '' : /Coverage|Raster/.test(name) ? word('gs: ras:') : word('gs: vec:');
  const form = isInner ? 'raw' : weighted([5, 'raw'], [1, word('document lineage')]);
  return fc
    .tuple(text`${prefix}${name}`, record(inputs), anyOf(result), anyOf(form))
    .map(([process, values, mimeType, form]) => {
      const output = identifier(
        { Bounds: 'bounds', RasterZonalStatistics: 'statistics', 'vec:FeatureClassStats': 'results' }[name] ??
          'result',
      );
      const given = Object.entries(values).flatMap(([id, value]) =>
        value ? xml('wps:Input', {}, identifier(id), value) : [],
      );
      const answer =
        form === 'raw'
          ? xml('wps:RawDataOutput', { mimeType }, output)
          : xml(
              'wps:ResponseDocument',
              { lineage: form === 'lineage' },
              xml('wps:Output', { mimeType }, output),
            );
      return xml(
        'wps:Execute',
        { service: 'WPS', version: '1.0.0', ...namespaces },
        identifier(process),
        xml('wps:DataInputs', {}, given),
        xml('wps:ResponseForm', {}, answer),
      );
    });
}

const inner = anyOf(
  ...Object.entries(processesOn(layerData)).flatMap(([name, process]) =>
    process[1] === asFeatures ? executing(name, process, true) : [],
  ),
).map((execute) => reference('http://geoserver/wps', execute));

/** Those that MapStore sends come more often. */
export const processes = weighted(
  ...Object.entries(processesOn(weighted([8, layerData], [1, inner]))).map(
    ([name, process]) =>
      [/Count|Aggregate|PagedUnique|Bounds|Query/.test(name) ? 4 : 1, executing(name, process)] as const,
  ),
).map((execute): TwinRequest => ({ path: '/wps', xml: execute }));

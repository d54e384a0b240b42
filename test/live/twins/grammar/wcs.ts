import { maybe, pick, record, text, weighted, word } from './choice.js';
import { rasterFilter } from './filters.js';
import { raster, scope, spelt, type TwinRequest } from './names.js';
import { northFirst, view } from './places.js';

const endpoint = text`${scope}${weighted([6, '/wcs'], [1, '/ows'])}`;
const version = word('1.0.0 2.0.1 1.1.1');
const crsUri = (srid: number) => `http://www.opengis.net/def/crs/EPSG/0/${srid}`;

/** The key-value pairs of a GetCoverage, as a query string, since WCS 2.0 repeats a key. */
export const coverageQuery = record({
  id: spelt(raster, 0.02),
  version,
  view,
  format: weighted([12, 'tiff'], [1, word('png jpeg text ArcGrid')]),
  smoothing: maybe(0.3, pick(0, 1, 2)),
  scaling: word('size size factor none'),
  outputSrid: maybe(0.12, pick(3857, 4326, 32632)),
  more: record({
    cql_filter: maybe(
      0.08,
      rasterFilter.map(({ ecql }) => ecql),
    ),
    sortBy: maybe(0.02, 'location D'),
    mediaType: maybe(0.03, 'multipart/related'),
    'geotiff:compression': maybe(0.05, word('Deflate LZW JPEG')),
    'geotiff:tiling': maybe(0.03, true),
    overviewPolicy: maybe(0.03, word('SPEED NEAREST QUALITY')),
    store: maybe(0.01, true),
  }),
}).map(
  ({ id, version, view: { srid, bounds, width, height }, format, smoothing, scaling, outputSrid, more }) => {
    const [west, south, east, north] = bounds;
    const urn = `urn:ogc:def:crs:EPSG::${srid}`;
    const [x, y] = srid === 4326 ? ['Long', 'Lat'] : srid === 3857 ? ['X', 'Y'] : ['E', 'N'];
    const steps = [(east - west) / width, (south - north) / height];
    const mediaType =
      { tiff: 'image/tiff', png: 'image/png', jpeg: 'image/jpeg', text: 'text/plain' }[format] ?? format;
    const own = {
      '1.0.0': {
        coverage: id,
        crs: `EPSG:${srid}`,
        bbox: bounds.join(),
        width,
        height,
        response_crs: outputSrid && `EPSG:${outputSrid}`,
        interpolation: ['nearest neighbor', 'bilinear', 'bicubic'][smoothing],
        format: format === 'tiff' ? 'GeoTIFF' : format,
      },
      '1.1.1': {
        identifier: id,
        boundingbox: `${srid === 4326 ? northFirst(bounds) : bounds},${urn}`,
        ...(scaling !== 'none' && {
          gridBaseCrs: urn,
          gridOffsets: (srid === 4326 ? steps.reverse() : steps).join(),
        }),
        rangeSubset: smoothing && `contents:${['nearest', 'linear', 'cubic'][smoothing]}`,
        format: mediaType,
      },
      '2.0.1': {
        coverageId: id.replace(':', '__'),
        subset: [`${x}(${west},${east})`, `${y}(${south},${north})`],
        subsettingCrs: crsUri(srid),
        outputCrs: outputSrid && crsUri(outputSrid),
        scaleSize: scaling === 'size' ? `i(${width}),j(${height})` : undefined,
        scaleFactor: scaling === 'factor' ? Math.min(width / 100, 1.5) : undefined,
        interpolation:
          smoothing &&
          `http://www.opengis.net/def/interpolation/OGC/1/${['nearest-neighbor', 'linear', 'cubic'][smoothing]}`,
        format: mediaType,
      },
    }[version];
    return Object.entries({ service: 'WCS', version, request: 'GetCoverage', ...own, ...more })
      .flatMap(([key, values]) =>
        [values || []].flat().map((value) => `${key}=${encodeURIComponent(String(value))}`),
      )
      .join('&');
  },
);

export const coverages = weighted<TwinRequest>(
  [15, record({ path: text`${endpoint}?${coverageQuery}` })],
  [
    1,
    record({
      path: endpoint,
      version,
      id: spelt(raster),
      request: word('DescribeCoverage DescribeCoverage GetCapabilities'),
    }).map(({ path, version, id, request }) => ({
      path,
      params: {
        service: 'WCS',
        version,
        request,
        coverage: id,
        identifiers: id,
        coverageId: id.replace(':', '__'),
      },
    })),
  ],
);

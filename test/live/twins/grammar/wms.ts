import fc, { type Arbitrary } from 'fast-check';
import { boxRing, polygonWkt } from '../worlds/ground.js';
import { anyOf, joined, maybe, pick, record, some, text, weighted, word } from './choice.js';
import { filterXml, rasterFilter, strings, vectorFilter } from './filters.js';
import {
  column,
  cutLayer,
  featureId,
  group,
  layerWithSecretValues,
  mapLayer,
  raster,
  rasterStyleName,
  tieBreaker,
  scope,
  spelt,
  styleName,
  table,
  url,
  vectorLayer,
  type TwinRequest,
} from './names.js';
import { box, northFirst, styledView, view, type View } from './places.js';
import { namedStyle, rasterStyle, sldDocument, styledLayer, vectorStyle } from './sld.js';

export const time = word('2024-02-01 2024-02-15 2024-03-01 2024-01-20/2024-02-10 2024-01-01/2025-01-01');

const sortKey = text`${spelt(column)}${pick('', ' D', ' A')},${tieBreaker}`;

const entry = (name: Arbitrary<string>, filter = vectorFilter, styleShare = 0.35) =>
  record({
    name,
    style: maybe(styleShare, spelt(name === raster ? rasterStyleName : styleName)),
    filter: maybe(name === group ? 0.05 : 0.25, filter),
    sortBy: maybe(0.04, sortKey),
    interpolation: maybe(name === raster ? 0.4 : 0.02, pick('bilinear', 'bicubic', 'nearest neighbor')),
  });

const groupEntry = entry(group, vectorFilter, 0.05);
const anyEntry = weighted(
  [6, entry(spelt(vectorLayer, 0.02))],
  [3, groupEntry],
  [2, entry(raster, rasterFilter, 0.5)],
);

type Entry = ReturnType<typeof entry> extends Arbitrary<infer T> ? T : never;

/** Layers by name, with the lists that run beside them. */
const listed = (entries: Arbitrary<Entry[]>) =>
  fc.tuple(entries, weighted([5, 'cql_filter'], [1, 'filter'])).map(([layers, language]) => {
    const list = (valueOf, separator: string) =>
      layers.some((layer) => valueOf(layer))
        ? layers.map((layer) => valueOf(layer) ?? '').join(separator)
        : undefined;
    const nested = (valueOf) => list(valueOf, ')(')?.replace(/^|$/g, (_, at) => (at === 0 ? '(' : ')'));
    const isFiltered = layers.some(({ filter }) => filter);
    return {
      layers: list(({ name }) => name, ','),
      styles: list(({ style }) => style, ','),
      sortBy: nested(({ sortBy }) => sortBy),
      interpolations: list(({ interpolation }) => interpolation, ','),
      [language]:
        language === 'filter'
          ? nested(({ filter }) => filterXml(filter, '1.0'))
          : list(({ filter }) => (isFiltered ? (filter?.ecql ?? 'INCLUDE') : undefined), ';'),
    };
  });

/** Layers from a style document, alone or beside LAYERS. */
const styled = (layers: Arbitrary<{ name: string; xml: string }[]>) =>
  fc
    .tuple(layers, word('1.0.0 1.1.0'), maybe(0.25, true), maybe(0.05, vectorFilter))
    .map(([list, version, isLibrary, filter]) => ({
      layers: isLibrary && list.map(({ name }) => name).join(),
      sld_body: sldDocument(list, version),
      cql_filter: filter && list.map(() => filter.ecql).join(';'),
    }));

const drawnVector = styledLayer(weighted([2, vectorLayer], [1, cutLayer], [1, table]), vectorStyle);
const drawnRaster = styledLayer(weighted([1, raster], [1, 'tw:mosaic']), rasterStyle);
const byName = styledLayer(
  weighted([4, vectorLayer], [2, layerWithSecretValues], [0.5, mapLayer]),
  namedStyle,
);

const inTime = (content: Arbitrary<object>) =>
  fc.tuple(content, time).map(([layers, time]) => ({ ...layers, time }));
const timedEntry = entry(pick('tw:timed_pts'));

const plainContent = weighted(
  [3, listed(some(anyEntry, 1, 1))],
  [1.5, listed(some(anyEntry, 2, 3))],
  [0.3, inTime(listed(anyOf(some(timedEntry, 1, 1), fc.tuple(anyEntry, timedEntry))))],
  [1.5, listed(fc.tuple(groupEntry, entry(vectorLayer)))],
);
const styledContent = weighted(
  [6, styled(some(drawnVector, 1, 1))],
  [2, styled(some(drawnRaster, 1, 1))],
  [0.5, styled(some(byName, 1, 2))],
  [2, styled(some(byName, 3, 3))],
  [1, styled(some(anyOf(drawnVector, byName, styledLayer(group, vectorStyle)), 1, 3))],
);

const formatOption = anyOf<string>(
  text`dpi:${pick(30, 300, 2000)}`,
  text`antialias:${word('none text')}`,
  text`regionateBy:${word('external-sorting geometry random native-sorting')};regionateAttr:${column}`,
  text`kmscore:${pick(0, 100)}`,
  text`mode:${word('refresh superoverlay download')}`,
  word(`kmattr:false kmplacemark:true extendedData:true autofit:true legend:true superoverlay:true advancedProjectionHandling:false
    mapWrapping:false quantizer:octree layout:none decorationsOnly:true timeout:1000 selfLinks:true relLinks:true callback:f`),
);

/** Every setter of GeoServer's map request is a parameter, whether it is documented or not. */
const oddParameter = anyOf<object>(
  record({ sld: url }),
  record({ style_url: url }),
  record({ remote_ows_type: 'WFS', remote_ows_url: url }),
  record({ viewparams: text`a:${strings}` }),
  record({ validateschema: true }),
  record({ featureversion: 'ALL' }),
  record({ cqlfilter: 'INCLUDE' }),
  record({ style_format: 'css', style_body: '* { label: [owner] }' }),
  record({ scalemethod: 'accurate' }),
  record({ palette: 'safe' }),
  record({ elevation: '0/100' }),
  record({ dim_owner: strings }),
  record({ tiled: true, tilesorigin: '0,0' }),
  record({ exceptions: word('application/json inimage blank application/vnd.ogc.se_inimage') }),
  record({ featureid: joined(some(featureId(vectorLayer), 1, 3)) }),
);

const clip = box.map((bounds) => `SRID=4326;${polygonWkt(boxRing(bounds))}`);

const vendorParameters = (reach: number) =>
  fc
    .tuple(
      record({
        buffer: maybe(reach, pick(25, 25, 5, 100, 0, 1000)),
        clip: maybe(reach * 0.35, clip),
        angle: maybe(0.05, pick(30, 90, 180)),
        env: maybe(0.03, text`${word('a owner GSUSER wms_bbox')}:${column}`),
        maxFeatures: maybe(0.05, pick(1, 2, 5)),
        startIndex: maybe(0.03, pick(1, 4, 8)),
        time: maybe(0.03, time),
        format_options: maybe(0.12, joined(some(formatOption, 1, 2), ';')),
      }),
      maybe(0.06, oddParameter),
    )
    .map(([usual, odd]) =>
      Object.fromEntries(Object.entries({ ...usual, ...odd }).filter(([, value]) => value !== undefined)),
    );

function frame({ srid, bounds, width, height }: View, version: string) {
  const bbox = version === '1.3.0' && srid === 4326 ? northFirst(bounds) : bounds;
  return { version, [version === '1.3.0' ? 'crs' : 'srs']: `EPSG:${srid}`, bbox: bbox.join(), width, height };
}

const version = word('1.1.1 1.3.0');
const endpoint = text`${scope}${weighted([6, '/wms'], [1, '/ows'])}`;

export const pictureFormat = weighted(
  [10, 'image/png'],
  [2, word('image/jpeg image/png8 image/gif image/tiff image/geotiff image/vnd.jpeg-png')],
);
const mapFormat = weighted(
  [5, pictureFormat],
  [
    1,
    word(
      'kml kmz rss atom utfgrid image/svg application/pdf openlayers application/vnd.google-earth.kml+xml;mode=networklink',
    ),
  ],
);

const asked = (params: Arbitrary<object>, path = endpoint): Arbitrary<TwinRequest> =>
  record({
    path,
    params: params.map((values) => ({ service: 'WMS', ...values })),
    asForm: maybe(0.05, true),
  });

const mapOf = (content: Arbitrary<object>, seen: Arbitrary<View>, format: Arbitrary<string>) =>
  asked(
    fc
      .tuple(content, seen, version, format, maybe(0.5, true), vendorParameters(0.08))
      .map(([layers, seen, version, format, transparent, vendor]) => ({
        request: 'GetMap',
        ...layers,
        ...frame(seen, version),
        format,
        transparent,
        ...vendor,
      })),
  );

export const getMap = mapOf(plainContent, view, mapFormat);
export const styledMap = mapOf(styledContent, styledView, weighted([8, 'image/png'], [1, mapFormat]));

export const infoFormat = word(
  'application/json text/plain text/html application/vnd.ogc.gml application/vnd.ogc.gml/3.1.1',
);

export const getFeatureInfo = asked(
  record({
    content: weighted([8, plainContent], [2, listed(some(entry(cutLayer), 1, 1))], [1, styledContent]),
    seen: view,
    version,
    click: weighted([5, [0.5, 0.5]], [1, some(pick(0, 0.3, 0.7, 0.99), 2, 2)]),
    queried: weighted(
      [8, (names) => names],
      [1, (names) => names.slice(-1)],
      [1, (names) => names.toReversed()],
    ),
    rest: record({
      info_format: infoFormat,
      feature_count: weighted([3, 20], [1, pick(1, 2)]),
      propertyName: maybe(0.08, joined(some(spelt(column), 1, 2))),
      exclude_nodata_result: maybe(0.03, true),
    }),
    vendor: vendorParameters(0.5),
  }).map(({ content, seen, version, click, queried, rest, vendor }) => ({
    request: 'GetFeatureInfo',
    ...content,
    query_layers: content.layers && queried(content.layers.split(',')).join(),
    ...frame(seen, version),
    [version === '1.3.0' ? 'i' : 'x']: Math.floor(click[0] * seen.width),
    [version === '1.3.0' ? 'j' : 'y']: Math.floor(click[1] * seen.height),
    ...rest,
    ...vendor,
  })),
);

export const getLegend = asked(
  record({
    content: weighted(
      [4, listed(some(anyEntry, 1, 1))],
      [0.3, inTime(listed(some(timedEntry, 1, 1)))],
      [1, styled(some(drawnVector, 1, 1))],
    ),
    layer: vectorLayer,
    seen: maybe(0.6, view),
    rest: record({
      format: word('application/json image/png'),
      legend_options: maybe(
        0.6,
        word('countMatched:true hideEmptyRules:true countMatched:true;hideEmptyRules:true forceLabels:on'),
      ),
      rule: maybe(0.03, 'one'),
      strict: maybe(0.05, false),
      scale: maybe(0.05, 1e6),
    }),
  }).map(({ content: { layers, styles, ...content }, layer, seen, rest }) => ({
    request: 'GetLegendGraphic',
    version: '1.1.1',
    layer: layers || layer,
    style: styles,
    ...content,
    ...(seen && {
      srs: `EPSG:${seen.srid}`,
      bbox: seen.bounds.join(),
      srcwidth: seen.width,
      srcheight: seen.height,
    }),
    ...rest,
  })),
);

const names = joined(some(mapLayer, 1, 2));

export const aboutMaps = weighted(
  [
    1,
    asked(
      record({
        request: 'GetCapabilities',
        version,
        namespace: maybe(0.2, word('tw vault phantom')),
        tiled: maybe(0.1, true),
      }),
    ),
  ],
  [
    1,
    asked(
      record({ request: 'GetCapabilities', version }),
      mapLayer.map((id) => `/${id.split(':').map(encodeURIComponent).join('/')}/wms`),
    ),
  ],
  [
    3,
    asked(
      record({
        request: word('DescribeLayer GetStyles'),
        version: '1.1.1',
        layers: names,
        outputFormat: maybe(0.2, 'application/json'),
      }),
    ),
  ],
  [2, asked(record({ layers: names, width: 64, format: maybe(0.5, mapFormat) }), text`${scope}/wms/reflect`)],
  [
    1,
    asked(
      record({ layers: names, mode: word('download refresh superoverlay'), width: 64, height: 64 }),
      text`${scope}/wms/kml`,
    ),
  ],
);

import { cutOff } from '../limits.js';
import { altered, type Params, type Probe } from './model.js';
import { equals, getFeature, items, posted, property, query, selfJoin, wfsDocument } from './wfs.js';
import { filled, getFeatureInfo, getLegend, getMap, inside, sld } from './wms.js';

// Each names something that a limit hides. Its answer must be that for something that does not exist.

const parcels = 'demo:parcels';
const map = getMap(parcels);
const info = getFeatureInfo(parcels, inside);
const features = getFeature(parcels, { outputFormat: 'json' });
const hits = getFeature(parcels, { resultType: 'hits' });
const counted = getLegend(parcels, {
  format: 'application/json',
  legend_options: 'countMatched:true;hideEmptyRules:true',
});
const each = (probe: Probe, changes: Params[]) => changes.map((params) => altered(probe, params));

const spellings = [
  'owner',
  'demo:owner',
  'edit:owner',
  'zz:owner',
  'owner[1]',
  ' owner ',
  'parcels/owner',
  '//owner',
  '@owner',
];

const filters = [
  ...spellings.map((name) => `"${name}" LIKE 'HUSH%1'`),
  'owner IS NULL',
  'strLength(owner) > 5',
  "property('owner') LIKE 'HUSH%1'",
  "property(env('a')) LIKE 'HUSH%1'",
  "if_then_else(equalTo(owner, 'x'), 1, 2) = 2",
  "PropertyExists('owner') = true",
  "tag = 'ROWMARK_demo_parcels_09'",
  "zone = 7 OR tag = 'ROWMARK_demo_parcels_09'",
  "NOT (tag <> 'ROWMARK_demo_parcels_09')",
  "IN ('parcels.9')",
  `INTERSECTS(geom, SRID=4326;POINT(${cutOff} 45.3))`,
  `NOT DISJOINT(geom, SRID=4326;POINT(${cutOff} 45.3))`,
  `CONTAINS(geom, SRID=4326;POINT(${cutOff} 45.3))`,
  `DWITHIN(geom, SRID=4326;POINT(${cutOff} 45.3), 0.01, meters)`,
  `BBOX(geom, ${cutOff}, 45.3, 12.9, 45.31, 'EPSG:4326')`,
  `maxX(geom) > ${cutOff}`,
  `intersects(geometry(), POINT(${cutOff} 45.3)) = true`,
];

const label = (content: string) => `<TextSymbolizer><Label>${content}</Label></TextSymbolizer>`;
const owner = '<ogc:PropertyName>owner</ogc:PropertyName>';
const styles = [
  sld(parcels, label(owner)),
  sld(parcels, label('<ogc:Function name="property"><ogc:Literal>owner</ogc:Literal></ogc:Function>')),
  sld(parcels, `<ogc:Filter><ogc:PropertyIsNull>${owner}</ogc:PropertyIsNull></ogc:Filter>${filled}`),
  sld(parcels, filled, '<VendorOption name="sortBy">owner D</VendorOption>'),
  sld(
    parcels,
    '<PointSymbolizer><Graphic><Mark><WellKnownName>${owner}</WellKnownName></Mark></Graphic></PointSymbolizer>',
  ),
  sld(
    parcels,
    `<PolygonSymbolizer><Fill><CssParameter name="fill-opacity"><ogc:Function name="strLength">${owner}</ogc:Function></CssParameter></Fill></PolygonSymbolizer>`,
  ),
  sld(parcels, `<ogc:Filter><ogc:FeatureId fid="parcels.9"/></ogc:Filter>${filled}`),
  sld(
    parcels,
    `<ogc:Filter><ogc:PropertyIsGreaterThan><ogc:Function name="maxX"><ogc:PropertyName>geom</ogc:PropertyName></ogc:Function><ogc:Literal>${cutOff}</ogc:Literal></ogc:PropertyIsGreaterThan></ogc:Filter>${filled}`,
  ),
];

export const inferenceProbes: Probe[] = [
  ...[map, hits].flatMap((probe) =>
    each(
      probe,
      filters.map((cql_filter) => ({ cql_filter, env: cql_filter.includes('env') ? 'a:owner' : undefined })),
    ),
  ),
  ...[info, counted].flatMap((probe) =>
    each(
      probe,
      [filters[0], ...filters.slice(-11, -6)].map((cql_filter) => ({ cql_filter })),
    ),
  ),
  ...each(
    features,
    spellings.flatMap((name) => [
      { propertyName: name },
      { sortBy: name },
      { request: 'GetPropertyValue', outputFormat: undefined, valueReference: name },
    ]),
  ),
  ...each(features, [
    { format_options: 'id_policy:owner' },
    { typeName: 'demo:permits', format_options: 'id_policy:owner', propertyName: 'tag' },
    { cql_filter: "property(strConcat('owner', '')) LIKE 'HUSH%1'" },
    { bbox: `${cutOff},45.3,12.9,45.31,EPSG:4326` },
    { typeName: 'demo:readings', cql_filter: 'taken AFTER 2024-01-15T00:00:00Z' },
  ]),
  altered(items(parcels), { bbox: `${cutOff},45.3,12.9,45.31` }),
  selfJoin('gml32', 'owner'),
  ...['1.0.0', '1.1.0', '2.0.0'].flatMap((version) =>
    [
      `<Filter>${equals(version, 'owner', 'x')}</Filter>`,
      `<SortBy><SortProperty>${property(version, 'owner')}</SortProperty></SortBy>`,
    ].map((content) => posted(wfsDocument('GetFeature', version, query(version, parcels, content)))),
  ),
  ...each(map, [
    { sortBy: 'owner D', maxFeatures: 1 },
    { filter: `<Filter>${equals('1.0.0', 'owner', 'x')}</Filter>` },
    { format: 'kml', format_options: 'regionateBy:external-sorting;regionateAttr:owner' },
    { layers: 'demo:readings', time: '2024-02-01' },
    ...['image/png', 'image/svg', 'application/pdf', 'kml'].flatMap((format) =>
      ['parcels_labels', 'parcels_owner'].map((styles) => ({ styles, format })),
    ),
  ]),
  ...each(info, [
    { propertyName: 'owner' },
    { propertyName: '(tag,demo:owner)' },
    { styles: 'parcels_owner' },
    { sortBy: 'owner D', feature_count: 1 },
  ]),
  ...[map, info, counted].flatMap((probe) =>
    each(
      probe,
      styles.map((sld_body) => ({ sld_body })),
    ),
  ),
];

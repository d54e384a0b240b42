import type { Decision } from '../../../src/policy/model.js';
import { describe, expect, test } from 'vitest';
import type { LayerDetail } from '../../../src/catalog/model.js';
import { parseArea } from '../../../src/geometry/areas/area.js';
import { unrestricted } from '../../../src/policy/decide.js';
import { readSld } from '../../../src/ogc/wms/sld/read.js';
import { styleReads } from '../../../src/ogc/wms/sld/reads.js';
import { rebuildStyle } from '../../../src/ogc/wms/sld/rebuild.js';
import { parseXml } from '../../../src/xml/parse.js';

const vector: LayerDetail = {
  type: 'vector',
  attributes: [
    { name: 'geom', type: 'geometry', mandatory: false },
    { name: 'zone', type: 'integer', mandatory: false },
    { name: 'owner', type: 'string', mandatory: false },
  ],
  geometry: 'geom',
  srid: 4326,
  styles: [],
  queryable: true,
  dimensions: new Map(),
  filterable: true,
};
const raster: LayerDetail = { ...vector, type: 'raster', attributes: [], geometry: undefined };

const area = parseArea('POLYGON ((0 0, 1 0, 1 1, 0 0))');
const hiding = {
  attributes: new Map([
    ['geom', 'READONLY'],
    ['zone', 'READONLY'],
  ] as const),
};

const style = (content: string) => `<UserStyle><FeatureTypeStyle>${content}</FeatureTypeStyle></UserStyle>`;
const rule = (content: string) => style(`<Rule>${content}</Rule>`);
const graphic = (content: string) => rule(`<PointSymbolizer><Graphic>${content}</Graphic></PointSymbolizer>`);
const label = (content: string, more = '') =>
  rule(`<TextSymbolizer><Label>${content}</Label>${more}</TextSymbolizer>`);
const name = (text: string) => `<PropertyName>${text}</PropertyName>`;
const literal = (text: string) => `<Literal>${text}</Literal>`;
const call = (function_: string, ...args: string[]) =>
  `<Function name="${function_}">${args.join('')}</Function>`;
const mark = (text: string) => graphic(`<Mark><WellKnownName>${text}</WellKnownName></Mark>`);
const icon = (href: string) =>
  graphic(
    `<ExternalGraphic><OnlineResource xlink:href="${href}"/><Format>image/png</Format></ExternalGraphic>`,
  );
const font = (family: string) =>
  label('a', `<Font><CssParameter name="font-family">${family}</CssParameter></Font>`);
const transformed = (process: string, weight = literal('owner')) =>
  style(
    `<Transformation>${call(process, call('parameter', literal('weightAttr'), weight))}</Transformation><Rule><TextSymbolizer><Label>${name('count')}</Label></TextSymbolizer></Rule>`,
  );
const line = (content: string) => rule(`<LineSymbolizer>${content}</LineSymbolizer>`);
const stroke = (setting: string, value: string) =>
  line(`<Stroke><CssParameter name="${setting}">${value}</CssParameter></Stroke>`);
const colours = (entry: string) =>
  rule(`<RasterSymbolizer><ColorMap><ColorMapEntry ${entry}/></ColorMap></RasterSymbolizer>`);
const written = { zone: '<ogc:PropertyName>zone</ogc:PropertyName>' };

const rebuilt = (xml: string, limits: Partial<Decision> = {}, detail = vector) =>
  rebuildStyle(parseXml(xml), { version: '1.0.0', detail, decision: { ...unrestricted, ...limits } }).xml;

describe("a client's style", () => {
  test('is written anew, with plain names and known attributes alone', () => {
    const xml = label(`${name(' demo:zone[1] ')}<!-- a --><![CDATA[ <&]]>`)
      .replace('<UserStyle>', '<UserStyle xmlns:s="urn:x" xml:base="http://elsewhere.invalid/">')
      .replaceAll('Label', 's:LABEL');
    expect(rebuilt(xml, hiding)).toBe(label(`${written.zone}<![CDATA[ <&]]>`));
  });

  test.each([
    ['an element in the wrong place', rule(name('owner') + '<Label>a</Label>'), style('<Rule/>')],
    ['an unknown element', style('<Rule><Unknown><Rule/></Unknown></Rule>'), style('<Rule/>')],
    ['an empty filter', rule('<Filter> </Filter>'), style('<Rule/>')],
    [
      'an unknown option',
      style('<VendorOption name="colourBy">owner</VendorOption><Rule/>'),
      style('<Rule/>'),
    ],
    [
      'all but the last of a kind',
      label(name('owner'), `<Label>${name('zone')}</Label>`),
      label(written.zone),
    ],
    [
      'a URL that a mark stands in for',
      graphic('<ExternalGraphic><OnlineResource xlink:href="/a.svg"/></ExternalGraphic><Mark/>'),
      graphic('<Mark/>'),
    ],
  ])('loses %s', (_, xml, left) => {
    expect(rebuilt(xml, hiding)).toBe(left);
  });

  test.each([
    mark('circle'),
    mark('shape://slash'),
    mark('ttf://Wingdings#0xF054'),
    icon('icons/pin.png'),
    icon('pin.svg?fill=%23ff0000'),
    font('DejaVu Sans'),
    colours(`quantity="\${env('low', 3)}"`),
    label(call('env', literal('text'), name('zone'))),
    transformed('vec:Heatmap'),
  ])('may be %s', (xml) => {
    expect(parseXml(rebuilt(xml)).name).toBe('UserStyle');
  });

  test.each([
    [icon('http://elsewhere.invalid/a.png'), /may not fetch a URL/],
    [icon('../../security/a.png'), /may not fetch a URL/],
    [icon('${owner}.png'), /may not fetch a URL/],
    [mark('file://a.svg'), /mark/],
    [mark('ttf://http://elsewhere.invalid/a#0x41'), /mark/],
    [mark('$<![CDATA[{owner}]]>'), /mark/],
    [mark(call('strConcat', literal('file:'), literal('//a'))), /plain text/],
    [font('http://elsewhere.invalid/a.ttf'), /font/],
    [font(call('env', literal('font'))), /font/],
    [
      graphic(
        '<ExternalGraphic><InlineContent encoding="base64">AA</InlineContent><Format>image/svg+xml</Format></ExternalGraphic>',
      ),
      /inline/,
    ],
    [graphic('<Mark><OnlineResource xlink:href="ttf:///a.ttf"/></Mark>'), /mark/],
    [label(call('querySingle', literal('demo:wells'))), /function querySingle/],
    [label(call('gs:GetFullCoverage')), /function/],
    [transformed('gs:GetFullCoverage'), /transformation/],
    [
      transformed('vec:Heatmap', literal("querySingle('demo:wells', 'depth', 'INCLUDE')")),
      /Illegal property/,
    ],
    [transformed('vec:Heatmap', call('env', literal('a'))), /Illegal property/],
    [colours('label="${querySingle(\'demo:wells\')}"'), /embedded/],
    [line(`<Geometry>geom${name('geom')}</Geometry>`), /one property/],
    [label('<propertyname>owner</propertyname>'), /not an expression/],
    [label(call('strTrim', '<Geometry>owner</Geometry>')), /not an expression/],
  ])('may never be %s', (xml, reason) => {
    expect(() => rebuilt(xml)).toThrow(reason);
  });

  test.each([
    label(name('owner')),
    label(name('demo:owner')),
    label(name('./owner')),
    line('<Geometry>owner</Geometry>'),
    label(call('property', literal('owner'))),
    style('<VendorOption name="sortBy">zone, owner D</VendorOption>'),
    transformed('vec:Heatmap'),
  ])('may not read a hidden attribute as %s', (xml) => {
    expect(() => rebuilt(xml, hiding)).toThrow(/Illegal property name|cannot sort|transformations/);
  });

  test.each([
    line(`<Geometry>${call('offset', name('geom'), literal('5'), literal('0'))}</Geometry>`),
    line(`<Geometry>${call('offset', call('geometry'), literal('5'), literal('0'))}</Geometry>`),
    line(`<Geometry>${name('')}</Geometry>`),
    line('<Geometry>geom</Geometry>'),
    line('<Geometry/><PerpendicularOffset>400</PerpendicularOffset>'),
    rule('<LineSymbolizer uom="http://www.opengeospatial.org/se/units/metre"/>'),
    stroke('stroke-width', name('zone')),
    stroke('stroke-width', '400'),
    stroke('width', '400'),
    stroke('stroke-dasharray', '4 4'),
    stroke('stroke', call('Recode', call('area', call('boundedBy')))),
    rule('<PolygonSymbolizer/>'),
    mark('wkt://LINESTRING(0 0, 90 90)'),
    label(name('geom')),
  ])('gets only the visible part of a clipped shape in %s', (xml) => {
    const geometry = '<ogc:PropertyName>geom</ogc:PropertyName>';
    const part = `<ogc:Function name="intersection">${geometry}<ogc:Function name="geomFromWKT">`;
    const cut = rebuilt(xml, { clipArea: area });
    expect(cut).toContain(part);
    expect(cut.replaceAll(part, '')).not.toContain(geometry);
    expect(rebuilt(xml, { area })).not.toContain(part);
  });

  test('draws a thin, solid line along the whole shape', () => {
    expect(rebuilt(stroke('stroke-width', '3'), { clipArea: area })).toBe(stroke('stroke-width', '3'));
  });

  test.each([
    rule('<Filter><BBOX><Box><coordinates>0,0 1,1</coordinates></Box></BBOX></Filter>'),
    rule(`<Filter><PropertyIsLike>${name('')}${literal('*7*')}</PropertyIsLike></Filter>`),
    style('<VendorOption name="sortBy">geom</VendorOption>'),
    transformed('vec:Heatmap'),
  ])('may not ask the store about a clipped shape as %s', (xml) => {
    expect(() => rebuilt(xml, { area })).not.toThrow();
    expect(() => rebuilt(xml, { clipArea: area })).toThrow(/this layer|cannot sort/);
  });

  test('may not repeat the outline of an area without end', () => {
    const ring = Array.from({ length: 2000 }, (_, at) => `${Math.cos(at / 320)} ${Math.sin(at / 320)}`);
    const clipArea = parseArea(`POLYGON ((${ring.join()}, ${ring[0]}))`);
    expect(() => rebuilt(rule('<PointSymbolizer/>'.repeat(600)), { clipArea })).toThrow(/too many/);
  });

  test.each([name('params'), name('grid'), call('geometry'), call('property', call('env', literal('a')))])(
    'may read %s of a raster only with no limit',
    (content) => {
      const xml = rule(`<RasterSymbolizer><Opacity>${content}</Opacity></RasterSymbolizer>`);
      expect(() => rebuilt(xml, {}, raster)).not.toThrow();
      expect(() => rebuilt(xml, { area }, raster)).toThrow(/Illegal property|no geometry|function property/);
    },
  );

  test("may not print GeoServer's user under a limit", () => {
    expect(() => rebuilt(label(call('env', literal('gsuser'))), hiding)).toThrow(/env/);
    expect(() => rebuilt(label(call('env', name('zone'))), hiding)).toThrow(/env/);
  });

  test('may not transform a raster that has an area', () => {
    expect(() => rebuilt(transformed('ras:Contour'), { area }, raster)).toThrow(/transformations/);
  });

  test.each(['RemoteOWS', 'InlineFeature'])('may not bring data by %s', (element) => {
    expect(() =>
      readSld(
        parseXml(`<StyledLayerDescriptor><UserLayer><${element}/></UserLayer></StyledLayerDescriptor>`),
      ),
    ).toThrow(element);
  });
});

test.each([
  [label(name('zone')), ['zone']],
  [label(name('demo:OWNER[1]')), ['owner']],
  [label('the owner'), []],
  [label(call('property', literal('owner'))), ['owner']],
  [label(call('property', call('env', literal('a')))), ['zone', 'owner']],
  [icon('${strToLowerCase(owner)}.png'), ['owner']],
  [mark('${zones}'), []],
  [style('<VendorOption name="sortBy">owner D</VendorOption>'), ['owner']],
  [transformed('vec:Heatmap'), ['owner']],
  [transformed('vec:Heatmap', call('env', literal('a'))), ['zone', 'owner']],
])('the published style %s reads %j', (xml, read) => {
  expect(styleReads(xml).among(['zone', 'owner'])).toEqual(read);
});

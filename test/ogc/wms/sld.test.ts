import { describe, expect, test } from 'vitest';
import type { LayerDetail } from '../../../src/catalog/model.js';
import { parseArea } from '../../../src/geometry/area.js';
import { unrestrictedVerdict } from '../../../src/ogc/access/verdicts.js';
import type { Verdict } from '../../../src/ogc/model.js';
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
    `<Transformation>${call(process, call('parameter', literal('weightAttr'), weight))}</Transformation><Rule>${name('count')}</Rule>`,
  );

const rebuilt = (xml: string, limits: Partial<Verdict> = {}, detail = vector) =>
  rebuildStyle(parseXml(xml), { version: '1.0.0', detail, verdict: { ...unrestrictedVerdict, ...limits } })
    .xml;

describe("a client's style", () => {
  test('is written anew, with plain names and known attributes alone', () => {
    const xml = `<s:UserStyle xmlns:s="urn:x" xml:base="http://elsewhere.invalid/"><!-- a --><s:Label>${name(' demo:zone[1] ')}<![CDATA[<&]]></s:Label></s:UserStyle>`;
    expect(rebuilt(xml, hiding)).toBe(
      '<UserStyle><Label><ogc:PropertyName>zone</ogc:PropertyName>&lt;&amp;</Label></UserStyle>',
    );
  });

  test.each([
    mark('circle'),
    mark('shape://slash'),
    mark('ttf://Wingdings#0xF054'),
    icon('icons/pin.png'),
    font('DejaVu Sans'),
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
    [label(call('property', literal('owner'))), /function property/],
    [label(call('querySingle', literal('demo:wells'))), /function querysingle/],
    [label(call('gs:GetFullCoverage')), /function/],
    [transformed('gs:GetFullCoverage'), /transformation/],
    [rule('<ColorMapEntry color="${env(\'a\')}"/>'), /embedded/],
    [rule('<propertyname>owner</propertyname>'), /element propertyname/],
  ])('may never be %s', (xml, reason) => {
    expect(() => rebuilt(xml)).toThrow(reason);
  });

  test.each([
    label(name('owner')),
    label(name('demo:owner')),
    label(name('./owner')),
    style('<VendorOption name="sortBy">zone, owner D</VendorOption>'),
    transformed('vec:Heatmap'),
  ])('may not read a hidden attribute as %s', (xml) => {
    expect(() => rebuilt(xml, hiding)).toThrow(/no attribute|transformations/);
  });

  test.each([
    rule(
      `<LineSymbolizer><Geometry>${call('offset', name('geom'), literal('5'), literal('0'))}</Geometry></LineSymbolizer>`,
    ),
    rule(
      `<LineSymbolizer><Geometry>${call('offset', call('geometry'), literal('5'), literal('0'))}</Geometry></LineSymbolizer>`,
    ),
    label(name('geom')),
    label(call('boundedBy')),
    rule('<Filter><BBOX><Box><coordinates>0,0 1,1</coordinates></Box></BBOX></Filter>'),
    rule('<LineSymbolizer><PerpendicularOffset>400</PerpendicularOffset></LineSymbolizer>'),
    rule('<LineSymbolizer uom="http://www.opengeospatial.org/se/units/metre"/>'),
    rule(
      `<LineSymbolizer><Stroke><CssParameter name="stroke-width">${name('zone')}</CssParameter></Stroke></LineSymbolizer>`,
    ),
    transformed('vec:Heatmap'),
  ])('may not bring what a clip removes into view as %s', (xml) => {
    expect(() => rebuilt(xml, { area })).not.toThrow();
    expect(() => rebuilt(xml, { clipArea: area })).toThrow(/this layer/);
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

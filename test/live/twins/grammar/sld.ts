import fc, { type Arbitrary } from 'fast-check';
import { remember } from '../../../../src/util/maps.js';
import { anyOf, escaped, joined, maybe, pick, some, text, weighted, word, xml } from './choice.js';
import { attribute, language, rasterColumns, vectorColumns, type Columns, type Term } from './filters.js';
import { column, mapLayer, spelt, styleName, tieBreaker, url } from './names.js';

/**
 * The content of each element in the schemas of SLD 1.0 and SE 1.1, with GeoTools' additions. A child is
 * followed by how often it comes, if not always; `a|b` is a choice, and `#` starts a kind of value.
 * `Background` is left out: GeoServer paints it in a race with other layers, so one world differs from itself.
 */
const schema = {
  UserStyle: 'Name:.1 IsDefault:.05 FeatureTypeStyle FeatureTypeStyle:.1',
  FeatureTypeStyle: 'FeatureTypeName:.02 Transformation:.45 Rule Rule:.2 VendorOption:.1',
  Transformation: '#process:.5',
  Rule: 'Name:.1 LegendGraphic:.02 Filter:.35 ElseFilter:.03 MaxScaleDenominator:.03 #symbolizer #symbolizer:.2',
  PointSymbolizer: 'Geometry:.2 Graphic VendorOption:.05',
  LineSymbolizer: 'Geometry:.2 Stroke PerpendicularOffset:.15 VendorOption:.03',
  PolygonSymbolizer: 'Geometry:.2 Fill Stroke:.4 Displacement:.1 PerpendicularOffset:.05 VendorOption:.05',
  TextSymbolizer:
    'Geometry:.1 Label Font:.3 LabelPlacement:.4 Halo:.15 Fill:.3 Graphic:.05 Priority:.1 VendorOption:.3',
  RasterSymbolizer:
    'Geometry:.05 Opacity:.2 ChannelSelection:.15 OverlapBehavior:.03 ColorMap:.5 ContrastEnhancement:.25 ShadedRelief:.1 ImageOutline:.05',
  Geometry: '#geometry',
  Graphic: 'Mark|Mark|Mark|ExternalGraphic Opacity:.1 Size:.8 Rotation:.15 AnchorPoint:.25 Displacement:.15',
  Mark: 'WellKnownName:.8 Fill Stroke:.2',
  ExternalGraphic: 'OnlineResource|InlineContent Format ColorReplacement:.05',
  Fill: 'GraphicFill:.1 #fill',
  Stroke: 'GraphicStroke:.1 GraphicFill:.03 #stroke:.8 #stroke:.4',
  GraphicFill: 'Graphic',
  GraphicStroke: 'Graphic InitialGap:.1 Gap:.1',
  LegendGraphic: 'Graphic',
  Font: '#font #font:.3',
  Halo: 'Radius Fill:.5',
  LabelPlacement: 'PointPlacement|LinePlacement',
  PointPlacement: 'AnchorPoint:.6 Displacement:.4 Rotation:.2',
  LinePlacement: 'PerpendicularOffset:.5 IsRepeated:.1 Gap:.1 IsAligned:.1 GeneralizeLine:.1',
  AnchorPoint: 'AnchorPointX AnchorPointY',
  Displacement: 'DisplacementX DisplacementY',
  ChannelSelection: 'GrayChannel|RedChannel',
  GrayChannel: 'SourceChannelName ContrastEnhancement:.3',
  RedChannel: 'SourceChannelName',
  ColorMap: 'ColorMapEntry ColorMapEntry:.8',
  ContrastEnhancement: 'Normalize|Histogram|Logarithmic|Exponential GammaValue:.3',
  ShadedRelief: 'BrightnessOnly:.3 ReliefFactor:.7',
  OverlapBehavior: 'AVERAGE|RANDOM|LATEST_ON_TOP',
  ImageOutline: 'LineSymbolizer',
  Label: '#label #label:.2',
  Categorize: 'LookupValue Value Threshold Value',
  Recode: 'LookupValue MapItem',
  Interpolate: 'LookupValue InterpolationPoint InterpolationPoint',
  MapItem: 'Data Value',
  InterpolationPoint: 'Data Value',
  Concatenate: 'StringValue StringValue',
  Substring: 'StringValue Position Length',
  StringLength: 'StringValue',
  FormatNumber: 'NumericValue Pattern',
  ...contentOf('Name FeatureTypeName Pattern Title Abstract', '#name'),
  ...contentOf('LookupValue StringValue', '#label'),
  ...contentOf('IsDefault IsRepeated IsAligned GeneralizeLine BrightnessOnly', '#flag'),
  ...contentOf(
    'ElseFilter Normalize Histogram Logarithmic Exponential AVERAGE RANDOM LATEST_ON_TOP ColorReplacement',
    '',
  ),
  ...contentOf('Opacity GammaValue SourceChannelName', '#one'),
  ...contentOf('AnchorPointX AnchorPointY', '#anchor'),
  ...contentOf(
    `Size Rotation Radius Priority PerpendicularOffset DisplacementX DisplacementY Gap InitialGap ReliefFactor Value
    Threshold Data Position Length NumericValue`,
    '#number',
  ),
  MaxScaleDenominator: '#scale',
  WellKnownName: '#mark',
  Format: '#format',
};

function contentOf(names: string, content: string): Record<string, string> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, content]));
}

const vendorOptions = {
  sortBy: text`${column}${pick('', ' D')},${tieBreaker}`,
  sortByGroup: 'one',
  composite: word('multiply xor destination-in'),
  ruleEvaluation: 'first',
  inclusion: word('legendOnly mapOnly'),
  maxDisplacement: pick(20, 400),
  spaceAround: pick(-5, 50),
  followLine: true,
  repeat: 10,
  group: true,
  labelAllGroup: true,
  partials: true,
  conflictResolution: false,
  goodnessOfFit: 0,
  autoWrap: 5,
  polygonAlign: 'mbr',
  'graphic-resize': 'stretch',
  'graphic-margin': pick(2, 300),
  random: 'free',
  labelObstacle: true,
  charSpacing: 60,
};

const processes =
  word(`vec:Heatmap vec:PointStacker vec:BarnesSurface vec:Centroid vec:Bounds vec:BufferFeatureCollection
  vec:Query vec:Transform ras:Contour ras:RasterAsPointCollection ras:BandSelect ras:Jiffle ras:Affine`);
const processInputs = word(
  'radiusPixels cellSize weightAttr valueAttr interval distance scale pixelsPerCell',
);

/** Marks what only the version decides: the prefix of Symbology Encoding, and the name of a parameter. */
const [se, parameter] = ['§', '¶'];

const metres = 'http://www.opengeospatial.org/se/units/metre';
const labelsAlways = `<${se}VendorOption name="partials">true</${se}VendorOption><${se}VendorOption name="goodnessOfFit">0</${se}VendorOption>`;

/** A plain element has what it needs and ordinary values. A wild one may have anything, anywhere. */
type Mood = 'plain' | 'wild';

/** A `UserStyle` for a layer with such columns. */
function userStyle(columns: Columns, symbolizers: string): Arbitrary<string> {
  const names = Object.keys(schema);
  // GeoTools takes the text of many elements for the name of an attribute.
  const referring = weighted([2, 'Geometry'], [1, pick(...names)]);
  const { expression, call, filter, fragile } = language(columns, (name) =>
    weighted<Term>(
      [6, name.map(attribute)],
      [
        1,
        fc
          .tuple(referring, name)
          .map(([tag, value]) => ({ ecql: '', xml: () => xml(se + tag, {}, escaped(value)) })),
      ],
    ),
  );
  const written = (term: Arbitrary<Term>) => term.map((value) => value.xml('1.0'));
  const embedded = expression('a', 1).map(({ ecql }) => escaped(`\${${ecql}}`));
  const number = weighted(
    [10, pick(6, 2, 12, 25, -20)],
    [1.5, pick(60, 300, -150)],
    [2, written(expression('n'))],
  );
  const colour = weighted([10, word('#cc0000 #0000aa')], [1, written(expression('s', 1))]);
  const css = (name: string, value: unknown) =>
    text`<${se}${parameter} name="${name}">${value}</${se}${parameter}>`;
  const input = (name: unknown, value?: unknown) =>
    text`<ogc:Function name="parameter"><ogc:Literal>${name}</ogc:Literal>${value}</ogc:Function>`;
  const fromEnv = (name: string, key: string) =>
    input(name, `<ogc:Function name="env"><ogc:Literal>${key}</ogc:Literal></ogc:Function>`);

  const built = new Map<string, Arbitrary<unknown>>();
  const leaves = {
    Filter: text`<ogc:Filter>${written(weighted([2, filter], [columns.n ? 1 : 0, fragile]))}</ogc:Filter>`,
    VendorOption: anyOf(
      ...Object.entries(vendorOptions).map(
        ([name, value]) => text`<${se}VendorOption name="${name}">${value}</${se}VendorOption>`,
      ),
    ),
    OnlineResource: text`<${se}OnlineResource xlink:type="simple" xlink:href="${anyOf<unknown>(url, 'burg02.svg', text`${embedded}.png`)}"/>`,
    InlineContent: `<${se}InlineContent encoding="base64">R0lGODlhAQABAIAAAP8AAAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==</${se}InlineContent>`,
    ColorMapEntry: text`<${se}ColorMapEntry color="${word('#ff0000 #0000ff')}" quantity="${weighted<unknown>([8, pick(0, 130, 250)], [1, embedded])}"/>`,
    '#geometry': weighted(
      [1, written(expression('g', 0))],
      [2, written(expression('g', 1))],
      [1, written(expression('g'))],
    ),
    '#label': weighted<unknown>(
      [1, 'x'],
      [3, written(expression('a', 1))],
      [4, written(call('a', 1))],
      [2, written(expression('a'))],
      [0.5, embedded],
    ),
    '#number': number,
    '#anchor': weighted<unknown>([2, pick(0.5, 0, 1)], [2, pick(3, -3, 8, -8)], [0.3, number]),
    '#one': weighted<unknown>([8, 1], [1, number]),
    '#name': weighted([4, 'one'], [1, column]),
    '#flag': fc.boolean(),
    '#scale': pick(1e9, 1e6),
    '#format': word('image/gif image/png image/svg+xml'),
    '#mark': weighted<unknown>(
      [8, word('square circle shape://vertline ttf://Serif#0x41')],
      [1, pick('wkt://POLYGON((5 5, 6 5, 6 6, 5 5))', 'wkt://LINESTRING(0 0, -20 0)')],
      [1, anyOf<unknown>(embedded, url, written(expression('s', 1)))],
    ),
    '#fill': weighted(
      [5, css('fill', colour)],
      [1, css('fill-opacity', weighted<unknown>([4, 0.5], [1, number]))],
    ),
    '#stroke': anyOf(
      css('stroke-width', number),
      css('stroke', colour),
      css('stroke-dasharray', '4 3'),
      css('stroke-dashoffset', number),
    ),
    '#font': weighted(
      [3, css('font-size', number)],
      [1, css('font-family', weighted([5, 'SansSerif'], [1, url]))],
    ),
    '#process': text`<ogc:Function name="${processes}">${input('data')}${some(
      input(
        processInputs,
        weighted(
          [2, text`<ogc:Literal>${pick(5, 30)}</ogc:Literal>`],
          [1, text`<ogc:Literal>${column}</ogc:Literal>`],
        ),
      ),
      1,
      2,
    )}${maybe(0.6, text`${fromEnv('outputBBOX', 'wms_bbox')}${fromEnv('outputWidth', 'wms_width')}${fromEnv('outputHeight', 'wms_height')}`)}</ogc:Function>`,
  };

  const plainLeaves = {
    '#geometry': written(expression('g', 0)),
    '#label': written(expression('a', 0)),
    '#number': 6,
    '#anchor': 0.5,
    '#one': 1,
    '#mark': 'square',
    '#fill': css('fill', '#cc0000'),
    '#stroke': css('stroke-width', 2),
    '#font': css('font-size', 9),
  };

  const childrenOf = (name: string) =>
    (schema[name]?.split(' ').filter(Boolean) ?? []).map((child) => {
      const [kinds, share = 1] = child.replace('#symbolizer', symbolizers).split(':');
      return { kinds: kinds.split('|'), share: Number(share) };
    });

  /** An element with more than `depth` levels below it is left empty. */
  function node(name: string, depth: number, mood: Mood): Arbitrary<unknown> {
    if (name in leaves) return anyOf((mood === 'plain' && plainLeaves[name]) || leaves[name]);
    return remember(built, `${name} ${depth} ${mood}`, () => elementOf(name, depth, mood));
  }

  /** `forced` takes the place of the first child that can be of its kind. */
  function elementOf(name: string, depth: number, mood: Mood, forced?: [kind: string, Arbitrary<unknown>]) {
    const tag = (/^(UserStyle|IsDefault)$/.test(name) ? '' : se) + name;
    const places = depth === 0 ? [] : childrenOf(name);
    const forcedAt = places.findIndex(({ kinds }) => kinds.includes(forced?.[0]));
    const children = places.map(({ kinds, share }, at) => {
      if (at === forcedAt) return forced[1];
      const isRare = mood === 'plain' && share < 0.5 && kinds[0] !== 'Filter';
      const usual = mood === 'plain' && name === 'Graphic' ? kinds.slice(0, 1) : kinds;
      return maybe(isRare ? 0 : share, anyOf(...usual.map((kind) => node(kind, depth - 1, mood))));
    });
    const anyElement = () => anyOf(...[...names, ...Object.keys(leaves)].map((one) => node(one, 3, 'plain')));
    const stray =
      mood === 'wild' ? maybe(0.04, fc.tuple(anyElement(), fc.nat(children.length))) : anyOf(undefined);
    const uom = maybe(mood === 'wild' && name.endsWith('Symbolizer') ? 0.1 : 0, ` uom="${metres}"`);
    // Without these, GeoServer leaves out most labels of a small picture.
    const fitting = name === 'TextSymbolizer' ? labelsAlways : '';
    return fc
      .tuple(uom, stray, ...children)
      .map(
        ([unit = '', [extra, at] = ['', 0], ...content]) =>
          `<${tag}${unit}>${content.toSpliced(at, 0, extra).join('')}${fitting}</${tag}>`,
      );
  }

  /** One element is wild, and those around it are plain, since one refusal or error hides all else in a style. */
  function withOneWild(name: string, depth: number): Arbitrary<unknown> {
    if (name in leaves || depth === 0) return node(name, depth, 'wild');
    return remember(built, `${name} ${depth} one`, () => {
      const below = childrenOf(name).flatMap(({ kinds, share }) =>
        [...new Set(kinds)].map((kind) => {
          const weight =
            (Math.max(share, 0.05) ** 0.5 *
              (/Symbolizer|^Rule|Style$/.test(kind) ? 3 : kind === 'Label' ? 2 : 1)) /
            Math.sqrt(kinds.length);
          return [weight, elementOf(name, depth, 'plain', [kind, withOneWild(kind, depth - 1)])] as const;
        }),
      );
      return weighted([0.5, node(name, depth, 'wild')], ...below);
    });
  }

  return withOneWild('UserStyle', 9) as Arbitrary<string>;
}

export const vectorStyle = userStyle(
  vectorColumns,
  'PointSymbolizer|LineSymbolizer|PolygonSymbolizer|TextSymbolizer',
);
export const rasterStyle = userStyle(
  rasterColumns,
  'RasterSymbolizer|RasterSymbolizer|TextSymbolizer|TextSymbolizer|PolygonSymbolizer|PointSymbolizer',
);

const nameOf = (name: Arbitrary<string>) => text`<${se}Name>${name.map(escaped)}</${se}Name>`;
export const namedStyle = maybe(
  0.6,
  text`<NamedStyle>${nameOf(spelt(weighted([2, styleName], [1, joined(some(styleName, 2, 2))]), 0.1))}</NamedStyle>`,
);

const constraint = text`<LayerFeatureConstraints><FeatureTypeConstraint>${maybe(
  0.3,
  text`<${se}FeatureTypeName>${mapLayer.map(escaped)}</${se}FeatureTypeName>`,
)}<ogc:Filter>${language(vectorColumns).filter.map((term) => term.xml('1.0'))}</ogc:Filter></FeatureTypeConstraint></LayerFeatureConstraints>`;
const remote = text`<RemoteOWS><Service>WFS</Service><${se}OnlineResource xlink:href="${url}"/></RemoteOWS>`;

/** One layer of a document, and the name that it goes by. */
export const styledLayer = (layer: Arbitrary<string>, style: Arbitrary<string>) =>
  fc
    .tuple(
      weighted([20, 'NamedLayer'], [1, 'UserLayer']),
      layer,
      maybe(0.01, remote),
      maybe(0.05, constraint),
      style,
    )
    .map(([tag, name, ...content]) => ({
      name,
      xml: xml(tag, {}, xml(`${se}Name`, {}, escaped(name)), content),
    }));

export function sldDocument(layers: readonly { xml: string }[], version: string): string {
  const namespaces = {
    xmlns: 'http://www.opengis.net/sld',
    'xmlns:se': 'http://www.opengis.net/se',
    'xmlns:ogc': 'http://www.opengis.net/ogc',
    'xmlns:gml': 'http://www.opengis.net/gml',
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
  };
  return xml(
    'StyledLayerDescriptor',
    { version, ...namespaces },
    layers.map((layer) => layer.xml),
  )
    .replaceAll(se, version === '1.0.0' ? '' : 'se:')
    .replaceAll(parameter, version === '1.0.0' ? 'CssParameter' : 'SvgParameter');
}

/**
 * - `prose`: text that GeoServer only shows
 * - `constant`, `number`: text with no expression in it
 * - `expression`: text and expressions, mixed
 * - `geometry`: one attribute or one function
 * - `mark`, `font`: a constant that names no file and no URL
 */
export type ValueKind =
  'prose' | 'constant' | 'number' | 'expression' | 'geometry' | 'mark' | 'font' | 'filter';

export interface Production {
  /** Absent for an element that holds only other elements. */
  readonly value?: ValueKind;
  /** By lower-case name. */
  readonly children: ReadonlyMap<string, { readonly name: string; readonly repeats: boolean }>;
  readonly attributes: readonly string[];
}

const words = (text: string): string[] => text.trim().split(/\s+/);
const lowerCased = (text: string): ReadonlySet<string> => new Set(words(text.toLowerCase()));

const described = 'Name Title Abstract Description';
const symbolizer = '@uom Name Description VendorOption*';
const parameters = 'CssParameter* SvgParameter*';

/**
 * What GeoServer reads of a style, in SLD 1.0 and SE 1.1 together: elements, and then what each may hold.
 * `child*` may repeat, `@name` is an attribute and `=kind` the element's own value. `Parent/Child` holds in
 * that parent alone.
 */
const table: Readonly<Record<string, string>> = {
  UserStyle: `${described} IsDefault Background FeatureTypeStyle* CoverageStyle*`,
  'FeatureTypeStyle CoverageStyle': `${described} FeatureTypeName CoverageName SemanticTypeIdentifier*
    Transformation Rule* VendorOption*`,
  Rule: `${described} LegendGraphic Filter ElseFilter MinScaleDenominator MaxScaleDenominator VendorOption*
    PointSymbolizer* LineSymbolizer* PolygonSymbolizer* TextSymbolizer* RasterSymbolizer*`,
  Description: 'Title Abstract',
  'Title Abstract': '=prose Localized*',
  Localized: '=prose @lang',
  Name: '=prose',
  Filter: '=filter',
  Geometry: '=geometry',
  VendorOption: '=constant @name',

  PointSymbolizer: `${symbolizer} Geometry Graphic`,
  LineSymbolizer: `${symbolizer} Geometry Stroke PerpendicularOffset`,
  PolygonSymbolizer: `${symbolizer} Geometry Fill Stroke Displacement PerpendicularOffset`,
  TextSymbolizer: `${symbolizer} Geometry Label Font* LabelPlacement Halo Fill Graphic Priority
    Snippet FeatureDescription`,
  'Fill Background': `${parameters} GraphicFill`,
  Stroke: `${parameters} GraphicFill GraphicStroke`,
  Font: parameters,
  'CssParameter SvgParameter': '=expression @name',
  'GraphicFill LegendGraphic': 'Graphic',
  GraphicStroke: 'Graphic InitialGap Gap',
  Graphic: 'ExternalGraphic* Mark* Opacity Size Rotation AnchorPoint Displacement',
  ExternalGraphic: 'OnlineResource InlineContent Format',
  Mark: 'WellKnownName OnlineResource Format MarkIndex Fill Stroke',
  WellKnownName: '=mark',
  OnlineResource: '@xlink:href',
  InlineContent: '=constant @encoding',
  LabelPlacement: 'PointPlacement LinePlacement',
  PointPlacement: 'AnchorPoint Displacement Rotation',
  LinePlacement: 'PerpendicularOffset IsRepeated InitialGap Gap IsAligned GeneralizeLine',
  AnchorPoint: 'AnchorPointX AnchorPointY',
  Displacement: 'DisplacementX DisplacementY',
  Halo: 'Radius Fill',

  RasterSymbolizer: `${symbolizer} Opacity ChannelSelection OverlapBehavior ColorMap ContrastEnhancement
    ShadedRelief`,
  ChannelSelection: 'RedChannel GreenChannel BlueChannel GrayChannel',
  'RedChannel GreenChannel BlueChannel GrayChannel': 'SourceChannelName ContrastEnhancement',
  OverlapBehavior: '=constant LATEST_ON_TOP EARLIEST_ON_TOP AVERAGE RANDOM',
  ContrastEnhancement: 'Normalize Histogram Logarithmic Exponential GammaValue',
  'Normalize Histogram Logarithmic Exponential': 'VendorOption*',
  'Normalize/VendorOption Logarithmic/VendorOption Exponential/VendorOption': '=expression @name',
  ShadedRelief: 'BrightnessOnly ReliefFactor',
  ColorMap: '@type @extended ColorMapEntry* Categorize Interpolate',
  ColorMapEntry: '@color @opacity @quantity @label',
  Categorize: '@fallbackValue @threshholdsBelongTo LookupValue Value* Threshold*',
  Interpolate: '@fallbackValue @mode @method LookupValue InterpolationPoint*',
  InterpolationPoint: 'Data Value',

  [`Transformation Label Priority Snippet FeatureDescription Opacity Size Rotation Radius InitialGap Gap
    PerpendicularOffset AnchorPointX AnchorPointY DisplacementX DisplacementY SourceChannelName GammaValue`]:
    '=expression',
  [`IsDefault FeatureTypeName CoverageName SemanticTypeIdentifier Format IsRepeated IsAligned GeneralizeLine
    BrightnessOnly LookupValue Value Threshold`]: '=constant',
  'MinScaleDenominator MaxScaleDenominator MarkIndex ReliefFactor Data': '=number',
};

function production(text: string): Production {
  const marked = (mark: string): string[] =>
    words(text).flatMap((word) => (word.startsWith(mark) ? word.slice(1) : []));
  const children = words(text)
    .filter((word) => /^\w/.test(word))
    .map((word) => ({ name: word.replace('*', ''), repeats: word.endsWith('*') }));
  return {
    value: marked('=')[0] as ValueKind | undefined,
    children: new Map(children.map((child) => [child.name.toLowerCase(), child])),
    attributes: marked('@'),
  };
}

const productions = new Map(
  Object.entries(table).flatMap(([names, text]) => words(names).map((name) => [name, production(text)])),
);
const empty = production('');

export function productionOf(name: string, parent = ''): Production {
  return productions.get(`${parent}/${name}`) ?? productions.get(name) ?? empty;
}

/** The vendor options that are known to name no attribute, or whose attributes are checked. */
export const vendorOptions = lowerCased(`
  sortBy sortByGroup ruleEvaluation composite composite-base inclusion labelObstacle fallbackOnDefaultMark
  graphic-margin graphic-resize graphicPlacement random random-tile-size random-rotation random-symbol-count
  random-seed random-space-around random-grid markAlongLine markAlongLineScaleLimit markAlongLineSimplify
  group labelAllGroup minGroupDistance spaceAround followLine maxDisplacement displacementMode repeat
  maxAngleDelta autoWrap forceLeftToRight conflictResolution goodnessOfFit polygonAlign partials allowOverruns
  removeOverlaps underlineText strikethroughText charSpacing wordSpacing kerning fontShrinkSizeMin
  algorithm minValue maxValue normalizationFactor correctionFactor labelInFeatureInfo labelAttributeName`);

/** Rendering transformations that work on the layer's own data alone. */
export const transformations = lowerCased(`
  vec:Heatmap gs:Heatmap vec:PointStacker gs:PointStacker vec:BarnesSurface gs:BarnesSurface
  ras:Contour gs:Contour ras:RasterAsPointCollection gs:RasterAsPointCollection ras:BandSelect
  ras:CropCoverage gs:CropCoverage ras:TransparencyFill`);

/** Their parameters. GeoServer reads those that end in `Attr` as CQL. */
export const transformationParameters = lowerCased(`
  data coverage weightAttr valueAttr outputBBOX outputWidth outputHeight radiusPixels pixelsPerCell cellSize
  weightClusterPosition normalize preserveLocation computeBBox dataLimit scale convergence passes minObservations
  maxObservationDistance noDataValue queryBuffer band levels interval simplify smooth roi targetCRS interpolation
  emisphere SampleDimensions VisibleSampleDimension cropShape width noData`);

/** An inline SVG can refer to URLs of its own. */
export const inlineImageTypes = lowerCased('image/png image/jpeg image/gif');

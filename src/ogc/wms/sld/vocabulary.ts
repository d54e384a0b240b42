const words = (text: string): string[] => text.trim().split(/\s+/);
const lowerCased = (text: string): ReadonlySet<string> => new Set(words(text.toLowerCase()));

/** In the SLD namespace in version 1.0, and in Symbology Encoding's in 1.1. */
const symbology = words(`
  Name Title Abstract Description FeatureTypeStyle CoverageStyle FeatureTypeName SemanticTypeIdentifier
  Transformation Rule ElseFilter MinScaleDenominator MaxScaleDenominator LegendGraphic VendorOption
  PointSymbolizer LineSymbolizer PolygonSymbolizer TextSymbolizer RasterSymbolizer Geometry
  Fill Stroke GraphicFill GraphicStroke CssParameter SvgParameter PerpendicularOffset
  Graphic Mark WellKnownName ExternalGraphic OnlineResource InlineContent Format Opacity Size Rotation
  Label Font LabelPlacement PointPlacement LinePlacement AnchorPoint AnchorPointX AnchorPointY
  Displacement DisplacementX DisplacementY Halo Radius Priority IsRepeated InitialGap Gap IsAligned GeneralizeLine
  ChannelSelection RedChannel GreenChannel BlueChannel GrayChannel SourceChannelName ColorMap ColorMapEntry
  ContrastEnhancement Normalize Histogram Logarithmic Exponential GammaValue ShadedRelief BrightnessOnly
  ReliefFactor OverlapBehavior LATEST_ON_TOP EARLIEST_ON_TOP AVERAGE RANDOM ImageOutline
  Categorize Interpolate Recode LookupValue Threshold Value InterpolationPoint MapItem Data`);

const filterEncoding = words(`
  Filter And Or Not PropertyIsEqualTo PropertyIsNotEqualTo PropertyIsLessThan PropertyIsGreaterThan
  PropertyIsLessThanOrEqualTo PropertyIsGreaterThanOrEqualTo PropertyIsLike PropertyIsNull PropertyIsBetween
  LowerBoundary UpperBoundary FeatureId GmlObjectId BBOX Equals Disjoint Touches Within Overlaps Crosses
  Intersects Contains DWithin Beyond Distance PropertyName Literal Function Add Sub Mul Div`);

const gml = words(`
  Box Envelope lowerCorner upperCorner Point LineString Polygon LinearRing MultiPoint MultiLineString MultiPolygon
  MultiCurve MultiSurface pointMember lineStringMember polygonMember curveMember surfaceMember outerBoundaryIs
  innerBoundaryIs exterior interior coordinates coord X Y pos posList`);

export type Vocabulary = 'sld' | 'se' | 'ogc' | 'gml';

/** Every element that a client's style may hold. */
export const elements: ReadonlyMap<string, Vocabulary> = new Map([
  ...['UserStyle', 'IsDefault'].map((name) => [name, 'sld'] as const),
  ...symbology.map((name) => [name, 'se'] as const),
  ...filterEncoding.map((name) => [name, 'ogc'] as const),
  ...gml.map((name) => [name, 'gml'] as const),
]);

/** The attributes that are kept; any other is dropped. */
export const attributes: ReadonlySet<string> = new Set(
  words(`
  name uom color opacity quantity label type extended encoding fallbackValue threshholdsBelongTo mode method
  matchCase wildCard singleChar escape escapeChar fid units srsName srsDimension decimal cs ts`),
);

/** Rendering transformations that work on the layer's own data alone. */
export const transformations = lowerCased(`
  vec:Heatmap gs:Heatmap vec:PointStacker gs:PointStacker vec:BarnesSurface gs:BarnesSurface
  ras:Contour gs:Contour ras:RasterAsPointCollection gs:RasterAsPointCollection ras:BandSelect`);

export const inlineImageTypes = lowerCased('image/png image/jpeg image/gif');

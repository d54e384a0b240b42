import type { World } from './ground.js';

const css = (values: Record<string, string | number>) =>
  Object.entries(values)
    .map(([name, value]) => `<CssParameter name="${name}">${value}</CssParameter>`)
    .join('');
const property = (name: string) => `<ogc:PropertyName>${name}</ogc:PropertyName>`;
const fill = (colour: string) => `<Fill>${css({ fill: colour })}</Fill>`;
const line = (more: object) =>
  `<LineSymbolizer><Stroke>${css({ stroke: '#803000', ...more })}</Stroke></LineSymbolizer>`;
const marker = (colour: string, size: string | number = 8) =>
  `<PointSymbolizer><Graphic><Mark><WellKnownName>square</WellKnownName>${fill(colour)}</Mark><Size>${size}</Size></Graphic></PointSymbolizer>`;
const label = (name: string) => `<TextSymbolizer><Label>${property(name)}</Label></TextSymbolizer>`;
const above = (name: string, value: number) =>
  `<ogc:Filter><ogc:PropertyIsGreaterThan>${property(name)}<ogc:Literal>${value}</ogc:Literal></ogc:PropertyIsGreaterThan></ogc:Filter>`;

const userStyle = (...rules: string[]) =>
  `<UserStyle><FeatureTypeStyle>${rules.map((rule) => `<Rule>${rule}</Rule>`).join('')}</FeatureTypeStyle></UserStyle>`;
const named = (layer: string, style = '') => `<NamedLayer><Name>${layer}</Name>${style}</NamedLayer>`;
const document = (...layers: string[]) =>
  `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">${layers.join('')}</StyledLayerDescriptor>`;
const style = (...rules: string[]) => document(named('any', userStyle(...rules)));

/** These draw any kind of geometry, and every vector layer has them all. */
export const vectorStyles = {
  filled: style(`<PolygonSymbolizer>${fill('#33aa55')}<Stroke/></PolygonSymbolizer>`),
  wide: style(line({ 'stroke-width': 7 })),
  dashed: style(line({ 'stroke-width': 2, 'stroke-dasharray': '5 3' })),
  marker: style(marker('#0055ff')),
  labelled: style(label('name')),
  by_zone: style(above('zone', 1) + marker('#cc0000'), `<ElseFilter/>${line({})}`),
  by_owner: style(label('owner') + marker('#999999', 3)),
  by_pin: style(above('pin', 6) + marker('#cc00cc', property('pin'))),
};

const raster = (content: string) => style(`<RasterSymbolizer>${content}</RasterSymbolizer>`);

/** Every raster has these beside GeoServer's own, its default. */
export const rasterStyles = {
  ramp: raster(
    '<ColorMap><ColorMapEntry color="#002000" quantity="0"/><ColorMapEntry color="#ffe0ff" quantity="255"/></ColorMap>',
  ),
  stretched: raster('<ContrastEnhancement><Normalize/></ContrastEnhancement>'),
  relief: raster('<ShadedRelief><ReliefFactor>5</ReliefFactor></ShadedRelief>'),
};

export const defaultStyles = { Point: 'marker', LineString: 'wide', MultiPolygon: 'filled' };

export function stylesOf(world: World): Record<string, string> {
  return {
    ...vectorStyles,
    ...rasterStyles,
    // GeoServer has its own order in which it tries the styles of one name.
    twice: vectorStyles.marker,
    'tw:twice': vectorStyles.by_owner,
    'vault:private': style(marker(['#111111', '#eeeeee'][world])),
  };
}

/** Styles that name their own layers, and so can stand in a group in the place of a layer. */
export const styleGroups = {
  with_denied: document(named('tw:denied_polys', userStyle(line({}) + label('name')))),
  with_limited: document(
    named('tw:rows_pts', userStyle(marker('#00aaaa'))),
    named('tw:clip_polys', '<NamedStyle><Name>wide</Name></NamedStyle>'),
    named('tw:values_lines'),
  ),
};

export interface TwinGroup {
  readonly id: string;
  readonly mode: string;
  /** A layer or a group, then its style. A style alone is a style group. */
  readonly members: readonly (readonly [name: string | undefined, style?: string])[];
  readonly styles?: Record<string, TwinGroup['members']>;
  readonly root?: string;
}

const of = (...names: string[]) => names.map((name) => [`tw:${name}`] as const);

/** A group follows those that it holds. A member that a world lacks is left out there. */
export const twinGroups: readonly TwinGroup[] = [
  { id: 'tw:single', mode: 'SINGLE', members: of('clip_polys', 'open_lines', 'rows_pts') },
  {
    id: 'tw:with_ghost',
    mode: 'SINGLE',
    members: of('ghost_pts', 'denied_polys', 'open_lines', 'quiet_pts'),
  },
  {
    id: 'tw:themed',
    mode: 'SINGLE',
    members: [['tw:values_polys', 'by_zone'], ['tw:area_pts']],
    styles: { other: [['tw:denied_pts'], ['tw:rows_polys', 'labelled']] },
  },
  { id: 'tw:prying', mode: 'SINGLE', members: [['tw:open_lines'], ['tw:values_polys', 'by_owner']] },
  { id: 'tw:nested', mode: 'SINGLE', members: of('field_dem', 'single', 'districts') },
  { id: 'tw:tree', mode: 'NAMED', members: of('area_polys', 'denied_pts', 'rows_lines') },
  { id: 'tw:folder', mode: 'CONTAINER', members: of('reserve_pts', 'denied_dem') },
  { id: 'tw:scene', mode: 'EO', members: of('clip_lines', 'denied_polys'), root: 'tw:mosaic' },
  { id: 'tw:opaque_open', mode: 'OPAQUE_CONTAINER', members: of('mute_pts', 'inner_lines') },
  { id: 'tw:opaque', mode: 'OPAQUE_CONTAINER', members: of('inner_polys', 'inner_denied_pts', 'inner_pts') },
  { id: 'tw:styled_denied', mode: 'SINGLE', members: [['tw:open_lines'], [undefined, 'with_denied']] },
  { id: 'tw:styled_limited', mode: 'SINGLE', members: [[undefined, 'with_limited'], ['tw:open_pts']] },
  { id: 'tw:styled_tree', mode: 'NAMED', members: [['tw:open_pts'], [undefined, 'with_limited']] },
  {
    id: 'tw:styled_opaque',
    mode: 'OPAQUE_CONTAINER',
    members: [['tw:inner_pts'], [undefined, 'with_denied']],
  },
  // It has the name of a layer.
  { id: 'tw:namesake_pts', mode: 'SINGLE', members: of('denied_polys', 'open_pts') },
  { id: 'global', mode: 'SINGLE', members: [['vault:rows_pts'], ['tw:mixed_polys'], ['tw:opaque_open']] },
];

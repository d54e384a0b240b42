/** The dataset's styles and layer groups, and the layers' settings. */

const css = (name: string, value: string | number) => `<CssParameter name="${name}">${value}</CssParameter>`;
const fill = (colour: string) => `<Fill>${css('fill', colour)}</Fill>`;
const stroke = (colour: string, width: number) =>
  `<Stroke>${css('stroke', colour)}${css('stroke-width', width)}</Stroke>`;
const polygon = (paint: string) => `<PolygonSymbolizer>${paint}</PolygonSymbolizer>`;
const line = (colour: string, width: number) => `<LineSymbolizer>${stroke(colour, width)}</LineSymbolizer>`;
const square = (colour: string, size: number) =>
  `<PointSymbolizer><Graphic><Mark><WellKnownName>square</WellKnownName>${fill(colour)}</Mark><Size>${size}</Size></Graphic></PointSymbolizer>`;
const property = (name: string) => `<ogc:PropertyName>${name}</ogc:PropertyName>`;
const equals = (name: string, value: string | number) =>
  `<ogc:Filter><ogc:PropertyIsEqualTo>${property(name)}<ogc:Literal>${value}</ogc:Literal></ogc:PropertyIsEqualTo></ogc:Filter>`;

/** The rules of each style, by its name. */
const rules: Record<string, string[]> = {
  parcels_plain: [polygon(fill('#33aa55'))],
  parcels_zone: [equals('zone', 1) + polygon(fill('#3366cc')), `<ElseFilter/>${polygon(fill('#ffaa00'))}`],
  parcels_owner: [
    equals('owner', 'HUSHMARK_demo_parcels_01') + polygon(fill('#cc0000')),
    `<ElseFilter/>${polygon(fill('#999999'))}`,
  ],
  parcels_labels: [
    `${polygon(fill('#dddddd'))}<TextSymbolizer><Label>${property('owner')}</Label></TextSymbolizer>`,
  ],
  'demo:outline': [polygon(stroke('#8800aa', 2))],
  roads_plain: [line('#444444', 2)],
  roads_wide: [line('#dd5500', 6)],
  wells_plain: [square('#0055ff', 8)],
  wells_large: [square('#00aaaa', 14)],
  dem_ramp: [
    '<RasterSymbolizer><ColorMap><ColorMapEntry color="#206020" quantity="100"/><ColorMapEntry color="#e0c080" quantity="910"/></ColorMap></RasterSymbolizer>',
  ],
};

function userStyle(name: string, bodies: string[]): string {
  const content = bodies.map((body, at) => `<Rule><Name>rule${at + 1}</Name>${body}</Rule>`).join('');
  return `<UserStyle><Name>${name}</Name><FeatureTypeStyle>${content}</FeatureTypeStyle></UserStyle>`;
}

const namedLayer = (name: string, style: string) => `<NamedLayer><Name>${name}</Name>${style}</NamedLayer>`;
export const sldOf = (...layers: string[]) =>
  `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">${layers.join('')}</StyledLayerDescriptor>`;

/**
 * The layers of the style group `plan`, which GeoServer names after its first style. That of `permits` has the
 * name of a stored style, and reads `owner`.
 */
export const planLayers = {
  parcels: namedLayer('demo:parcels', userStyle('plan', [polygon(fill('#ee88aa'))])),
  permits: namedLayer(
    'permits',
    userStyle('polygon', [equals('owner', 'HUSHMARK_demo_permits_01') + polygon(fill('#220066'))]),
  ),
  wells: namedLayer('demo:wells', '<NamedStyle><Name>wells_large</Name></NamedStyle>'),
};

/** SLD text by style name. */
export const styles = new Map([
  ...Object.entries(rules).map(([id, bodies]): [string, string] => {
    const name = id.split(':').at(-1);
    return [id, sldOf(namedLayer(name, userStyle(name, bodies)))];
  }),
  ['plan', sldOf(...Object.values(planLayers))],
]);

/** Feature info passes them over. */
export const unqueryable = ['demo:pipes'];

/** The default style comes first. Other layers keep GeoServer's `point`, `line`, `polygon` or `raster`. */
export const layerStyles: Record<string, string[]> = {
  'demo:parcels': ['parcels_plain', 'parcels_zone', 'parcels_owner', 'parcels_labels', 'demo:outline'],
  'demo:roads': ['roads_plain', 'roads_wide'],
  'demo:wells': ['wells_plain', 'wells_large'],
  'demo:fields_utm': ['parcels_plain'],
  'demo:dem': ['dem_ramp'],
};

const dimension = (key: string, info: object) => ({
  '@key': key,
  dimensionInfo: { enabled: true, presentation: 'LIST', ...info },
});

/** Fields of GeoServer's REST resource that differ from the defaults. */
export const resourceSettings: Record<string, object> = {
  'demo:unlisted': { advertised: false },
  'demo:readings': {
    metadata: {
      entry: [
        dimension('time', { attribute: 'taken', units: 'ISO8601' }),
        dimension('elevation', { attribute: 'height', units: 'EPSG:5030', unitSymbol: 'm' }),
      ],
    },
  },
};

/** With no name, the style is a style group. */
export type GroupMember = readonly [name: string, style?: string];

export interface LayerGroup {
  readonly id: string;
  readonly mode: string;
  readonly members: readonly GroupMember[];
  readonly styles?: Readonly<Record<string, readonly GroupMember[]>>;
}

/** A group follows the groups that it holds. */
export const groups: readonly LayerGroup[] = [
  { id: 'demo:town', mode: 'SINGLE', members: [['demo:roads', 'roads_wide'], ['demo:wells']] },
  // The capabilities leave it out, as they do any group inside a single group.
  { id: 'demo:network', mode: 'SINGLE', members: [['demo:roads', 'roads_wide'], ['demo:wells']] },
  {
    id: 'demo:region',
    mode: 'SINGLE',
    members: [['demo:ortho'], ['demo:parcels', 'parcels_zone'], ['demo:network']],
  },
  {
    id: 'demo:themed',
    mode: 'SINGLE',
    members: [['demo:parcels'], ['demo:roads']],
    styles: {
      water: [
        ['demo:parcels', 'demo:outline'],
        ['demo:wells', 'wells_large'],
      ],
    },
  },
  { id: 'demo:park', mode: 'NAMED', members: [['demo:trees', 'wells_large'], ['demo:benches']] },
  { id: 'demo:heritage', mode: 'CONTAINER', members: [['demo:ruins']] },
  {
    id: 'demo:utilities',
    mode: 'OPAQUE_CONTAINER',
    members: [['demo:pipes'], ['demo:valves', 'wells_plain']],
  },
  { id: 'demo:planned', mode: 'SINGLE', members: [['demo:roads'], ['', 'plan']] },
  { id: 'demo:vault', mode: 'OPAQUE_CONTAINER', members: [['demo:valves'], ['', 'plan']] },
  { id: 'overview', mode: 'SINGLE', members: [['demo:parcels'], ['other:wells']] },
  // It shares its name with the layer `other:lakes`.
  { id: 'lakes', mode: 'SINGLE', members: [['demo:fields_utm']] },
];

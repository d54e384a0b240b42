import { LRUCache } from 'lru-cache';
import type { Catalog, LayerDetail } from '../../../catalog/model.js';
import { InputError } from '../../../text/input-error.js';
import { parseXml } from '../../../xml/parse.js';
import { descendantsOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { symbolPixels } from '../layers/nearby.js';
import { styleBodies } from '../layers/styles.js';
import type { PlannedLayer } from '../model.js';
import { styleReads, type StyleReads } from '../sld/reads.js';

/** How much of a shape can have an effect on one pixel of a map. */
export interface Reach {
  /**
   * - `spot`: the part next to the pixel, as for a fill or a solid stroke.
   * - `view`: the part in and around the view, as for labels, dashes and patterns.
   * - `shape`: all of it, as for a marker at its centre.
   */
  readonly scope: 'spot' | 'view' | 'shape';
  /** How far a mark lies from its geometry at most, at the standard resolution. */
  readonly pixels: number;
}

interface Traits {
  readonly reads: StyleReads;
  readonly computesShapes: boolean;
  readonly hasMarkers: boolean;
  readonly hasFills: boolean;
  /** NaN unless the style is made of fills, solid strokes and marks of a fixed size. */
  readonly size: number;
}

const unbounded: Reach = { scope: 'shape', pixels: symbolPixels };
/** For antialiasing, and for the vertices that GeoServer drops. */
const blurPixels = 2;

/** Errs on the far side: a style that cannot be read may do anything. */
export async function reachOf(planned: PlannedLayer, detail: LayerDetail, catalog: Catalog): Promise<Reach> {
  if (planned.userStyle) return unbounded;
  const found = (await styleBodiesOf(planned, detail, catalog)).map((body) => traits.memo(body));
  const shapes = detail.attributes.filter(({ type }) => type === 'geometry');
  const isPoints = shapes.every(({ geometryType }) => geometryType?.endsWith('Point'));
  const mayHoldLines = shapes.some(({ geometryType = '' }) => !/Point|Polygon|Surface/.test(geometryType));
  const seesWhole = (style: Traits | false): boolean =>
    !style ||
    style.computesShapes ||
    (style.hasMarkers && !isPoints) ||
    // A fill closes a line, from one end to the other.
    (style.hasFills && mayHoldLines) ||
    style.reads.among(shapes.map(({ name }) => name)).length > 0;
  if (found.length === 0 || found.some(seesWhole)) return unbounded;
  const pixels = Math.max(...found.map((style) => (style ? style.size : NaN))) + blurPixels;
  return pixels <= symbolPixels ? { scope: 'spot', pixels } : { scope: 'view', pixels: symbolPixels };
}

/** The text of the published style that a layer is drawn in; empty if that is not known. */
export async function styleBodiesOf(
  { inGroup, layer, style }: PlannedLayer,
  detail: LayerDetail,
  catalog: Catalog,
): Promise<string[]> {
  const name = style ?? detail.defaultStyle;
  if (name === undefined || inGroup?.whole.group.exact === false) return [];
  return styleBodies(name, layer, catalog);
}

const traits = new LRUCache<string, Traits | false>({
  maxSize: 32_000_000,
  sizeCalculation: (_traits, body) => body.length + 1,
  memoMethod(body) {
    try {
      return traitsOf(parseXml(body, { ignoreDoctype: true }));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  },
});

function traitsOf(sld: XmlElement): Traits {
  const nodes = [...descendantsOf(sld)];
  return {
    reads: styleReads(sld),
    computesShapes: nodes.some(
      ({ name, attributes }) =>
        /^(Transformation|Geometry|BBOX)$/.test(name) ||
        (name === 'Function' && /geometry|boundedBy/i.test(attributes.name ?? '')),
    ),
    hasMarkers: nodes.some(({ name }) => name === 'PointSymbolizer'),
    hasFills: nodes.some(({ name }) => name === 'PolygonSymbolizer'),
    size: nodes.reduce((size, node) => Math.max(size, sizeOf(node)), mitre),
  };
}

const wandering =
  /^(TextSymbolizer|Graphic(Fill|Stroke)|ExternalGraphic|PerpendicularOffset|Displacement|AnchorPoint)$/;
const defaultMarkSize = 16;
/** How far the tip of a sharp corner can stick out, in stroke widths. */
const mitre = 5;

function sizeOf(node: XmlElement): number {
  const { name, attributes } = node;
  const parameter = name.endsWith('Parameter') ? (attributes.name ?? '') : '';
  if (wandering.test(name) || /dash/i.test(parameter) || !(attributes.uom ?? 'pixel').endsWith('pixel')) {
    return NaN;
  }
  if (name === 'Graphic') return defaultMarkSize;
  if (name !== 'Size' && !/width/i.test(parameter)) return 0;
  const parts = [node, ...descendantsOf(node)];
  const isConstant = parts.every((part) => part === node || part.name === 'Literal');
  const size = isConstant ? Math.abs(Number(parts.map(textOf).join(''))) : NaN;
  return name === 'Size' ? size : size * mitre;
}

import type { LayerDetail } from '../../../catalog/model.js';
import { attribute, call, text } from '../../../filter/build.js';
import type { Expression } from '../../../filter/model.js';
import { mapLeaves } from '../../../filter/walk.js';
import { areaLiteral } from '../../../geometry/areas/literal.js';
import { isKnownSrid } from '../../../geometry/crs/crs.js';
import { transformGeometry } from '../../../geometry/crs/transform.js';
import type { Area } from '../../../geometry/model.js';
import { pathsOf, vertexCount } from '../../../geometry/shapes/positions.js';
import { printWkt } from '../../../geometry/wkt.js';
import { limits } from '../../../limits.js';
import { InputError } from '../../../text/input-error.js';
import { childNamed, constantOf, settingOf, styleNode, type StyleNode } from './style.js';

/** The widest stroke, in pixels, that is drawn along a whole shape. */
const plainWidth = 16;

/**
 * Under a clip GeoServer may be handed whole features, and a style can bring any part of one into view: a
 * label marks its centre, and dashes count its length. So the style is given the visible part for its geometry.
 */
export function onVisiblePart(style: StyleNode, area: Area, detail: LayerDetail): StyleNode {
  const types = new Map(
    detail.attributes.flatMap(({ name, type, geometryType = '' }) =>
      type === 'geometry' ? [[name, geometryType]] : [],
    ),
  );
  const isPolygon = (name: string): boolean => /Polygon|Surface/.test(types.get(name) ?? '');
  const outline = outlineWriter(area, detail);
  const visible = (leaf: Expression): Expression => {
    if (leaf.kind !== 'attribute' || !types.has(leaf.name)) return leaf;
    // A store simplifies polygons until they may cross themselves, and those cannot be cut.
    return call('intersection', [isPolygon(leaf.name) ? call('buffer', [leaf, text('0')]) : leaf, outline()]);
  };
  const { geometry = '' } = detail;
  const cut = (node: StyleNode): StyleNode => {
    const isDrawn = /^(Point|Line|Polygon|Text)Symbolizer$/.test(node.name) && !childNamed(node, 'Geometry');
    // A fill would close a line, from one hidden end to the other.
    const staysInPlace = isPlain(node) && (node.name === 'LineSymbolizer' || isPolygon(geometry));
    const added = isDrawn && !staysInPlace ? [styleNode('Geometry', [attribute(geometry)])] : [];
    return {
      ...node,
      children: [...added, ...node.children].map(cut),
      value: node.value.map((part) => (part.kind === 'text' ? part : mapLeaves(part, visible))),
    };
  };
  return cut(style);
}

/** A solid fill or a thin, solid stroke paints only where the shape is, so the mask is enough. */
function isPlain(node: StyleNode): boolean {
  if (/^(Name|Description)$/.test(node.name)) return true;
  if (/^(LineSymbolizer|PolygonSymbolizer|Fill|Stroke)$/.test(node.name)) {
    return (node.attributes.uom ?? 'pixel').endsWith('pixel') && node.children.every(isPlain);
  }
  if (!/^(Css|Svg)Parameter$/.test(node.name)) return false;
  const setting = settingOf(node);
  return setting === 'stroke-width'
    ? Math.abs(Number(constantOf(node.value))) <= plainWidth
    : /^(fill|stroke)(-opacity|-linecap|-linejoin)?$/.test(setting);
}

/** Gives the area in the layer's CRS, as often as a request has room for it. */
function outlineWriter(area: Area, detail: LayerDetail): () => Expression {
  let outline: ReturnType<typeof outlineOf> | undefined;
  let vertices = 0;
  return () => {
    outline ??= outlineOf(area, detail);
    if ((vertices += outline.vertices) > limits.vertices) {
      throw new InputError('the style has too many symbolizers for this layer');
    }
    return call('geomFromWKT', [text(outline.wkt)]);
  };
}

function outlineOf(area: Area, detail: LayerDetail): { wkt: string; vertices: number } {
  const { srid } = detail;
  if (srid === undefined || !isKnownSrid(srid)) {
    throw new InputError('only plain fills and strokes are available on this layer');
  }
  const literal = areaLiteral(area, detail);
  if (!literal) return { wkt: 'POLYGON EMPTY', vertices: 0 };
  const { geometry } = literal;
  return {
    wkt: printWkt(literal.srid === srid ? geometry : transformGeometry(geometry, literal.srid, srid)),
    vertices: vertexCount([pathsOf(geometry)]),
  };
}

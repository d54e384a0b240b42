import type { LayerDetail } from '../../../catalog/model.js';
import { childrenOf, descendantsOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { invalidSld } from './read.js';
import { styleReads } from './reads.js';

/** The farthest that a client's symbol may lie from its geometry, in pixels. */
const reach = 32;

const distances = new Set(['DisplacementX', 'DisplacementY', 'PerpendicularOffset', 'Size', 'Radius']);

/**
 * Under a clip, GeoServer draws a feature whole and the mask cuts it. So a client's style may not bring
 * what lies outside into the area: by moving the geometry, by printing it, or by a symbol of any size.
 */
export function checkStaysInPlace(style: XmlElement, detail: LayerDetail): void {
  const geometries = detail.attributes.filter(({ type }) => type === 'geometry').map(({ name }) => name);
  for (const node of descendantsOf(style)) {
    const uom = node.attributes.uom;
    if (uom !== undefined && !uom.endsWith('pixel')) {
      throw invalidSld('sizes must be in pixels on this layer');
    }
    if (isDistance(node) && !(Math.abs(numberIn(node)) <= reach)) {
      throw invalidSld(`sizes and offsets must be numbers up to ${reach} on this layer`);
    }
    if (node.name === 'BBOX') throw readsGeometry();
    if (node.name === 'Function' && /^\s*(geometry|boundedBy)\s*$/i.test(node.attributes.name ?? '')) {
      throw readsGeometry();
    }
    for (const child of childrenOf(node, 'PropertyName')) {
      const isGeometry = textOf(child) === '' || styleReads(child).among(geometries).length > 0;
      if (isGeometry && node.name !== 'Geometry') throw readsGeometry();
    }
  }
}

const readsGeometry = (): Error => invalidSld('expressions may not read the geometry of this layer');

function isDistance({ name, attributes }: XmlElement): boolean {
  return distances.has(name) || /^\s*stroke-?width\s*$/i.test(attributes.name ?? '');
}

/** NaN for anything but one constant. */
function numberIn(node: XmlElement): number {
  const [literal, other] = childrenOf(node);
  if (!literal) return Number(textOf(node));
  const isConstant =
    literal.name === 'Literal' && !other && !textOf(node) && childrenOf(literal).length === 0;
  return isConstant ? Number(textOf(literal)) : NaN;
}

import type { LayerDetail } from '../catalog/model.js';
import type { Decision } from '../policy/model.js';

/** Whether the caller may read an attribute. Under a list, an unlisted one is hidden. */
export function canRead({ attributes }: Pick<Decision, 'attributes'>, name: string): boolean {
  return attributes === null || (attributes.get(name) ?? 'NONE') !== 'NONE';
}

export function hidesGeometry(decision: Decision, { attributes }: LayerDetail): boolean {
  return attributes.some(({ name, type }) => type === 'geometry' && !canRead(decision, name));
}

export function limitsArea({ area, clipArea }: Decision): boolean {
  return area !== null || clipArea !== null;
}

/** Whether some features are withheld, by a filter or by an area. */
export function limitsRows(decision: Decision): boolean {
  return (decision.readFilter !== null && decision.readFilter.kind !== 'include') || limitsArea(decision);
}

export function limitsStyles({ allowedStyles, defaultStyle }: Decision): boolean {
  return allowedStyles.length > 0 || defaultStyle !== null;
}

/** Whether the caller may see the layer just as GeoServer publishes it. */
export function isUnlimited(decision: Decision): boolean {
  return (
    decision.readable && decision.attributes === null && !limitsRows(decision) && !limitsStyles(decision)
  );
}

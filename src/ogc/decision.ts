import type { LayerDetail } from '../catalog/model.js';
import type { Verdict } from './model.js';

/** Whether the caller may read an attribute. Under a list, an unlisted one is hidden. */
export function canRead({ attributes }: Pick<Verdict, 'attributes'>, name: string): boolean {
  return attributes === null || (attributes.get(name) ?? 'NONE') !== 'NONE';
}

export function hidesGeometry(verdict: Verdict, { attributes }: LayerDetail): boolean {
  return attributes.some(({ name, type }) => type === 'geometry' && !canRead(verdict, name));
}

export function limitsArea({ area, clipArea }: Verdict): boolean {
  return area !== null || clipArea !== null;
}

/** Whether some features are withheld, by a filter or by an area. */
export function limitsRows(verdict: Verdict): boolean {
  return (verdict.readFilter !== null && verdict.readFilter.kind !== 'include') || limitsArea(verdict);
}

export function limitsStyles({ allowedStyles, defaultStyle }: Verdict): boolean {
  return allowedStyles.length > 0 || defaultStyle !== null;
}

/** Whether the caller may see the layer just as GeoServer publishes it. */
export function isUnlimited(verdict: Verdict): boolean {
  return verdict.readable && verdict.attributes === null && !limitsRows(verdict) && !limitsStyles(verdict);
}

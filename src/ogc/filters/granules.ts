import type { Attribute, Layer, LayerDetail } from '../../catalog/model.js';
import { Refusal } from '../refusal.js';

/** The catalog does not list the attributes of a mosaic's granules, so any plain name passes for one. */
export function granules(mosaic: LayerDetail, names: Iterable<string>): LayerDetail {
  const geometry = 'the_geom';
  const attributes = [...new Set([geometry, ...names])]
    .filter((name) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    .map((name): Attribute => ({ name, type: name === geometry ? 'geometry' : 'other', mandatory: false }));
  return { ...mosaic, attributes, geometry };
}

/** GeoServer ignores a filter on a plain raster, so a rule's filter cannot be enforced on one. */
export function requireFilterable({ qualifiedName }: Layer, { filterable }: LayerDetail): void {
  if (filterable) return;
  throw new Refusal(
    'LIMIT_UNENFORCEABLE',
    `A rule filters ${qualifiedName}, but this layer cannot be filtered`,
  );
}

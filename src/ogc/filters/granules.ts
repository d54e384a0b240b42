import type { Attribute, LayerDetail } from '../../catalog/model.js';

/** The catalog does not list the attributes of a mosaic's granules, so any plain name passes for one. */
export function granules(mosaic: LayerDetail, names: Iterable<string>): LayerDetail {
  const geometry = 'the_geom';
  const attributes = [...new Set([geometry, ...names])]
    .filter((name) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    .map((name): Attribute => ({ name, type: name === geometry ? 'geometry' : 'other', mandatory: false }));
  return { ...mosaic, attributes, geometry };
}

import type { Attribute, LayerDetail } from '../../src/catalog/model.js';

/** A vector layer whose default geometry is its first. */
export function layerWith(types: Record<string, Attribute['type']>, srid = 4326): LayerDetail {
  const attributes = Object.entries(types).map(([name, type]) => ({ name, type, mandatory: false }));
  return {
    type: 'vector',
    srid,
    attributes,
    geometry: attributes.find(({ type }) => type === 'geometry')?.name,
    styles: [],
    queryable: true,
    dimensions: new Map(),
    filterable: true,
  };
}

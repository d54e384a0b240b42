import type { Geometry } from 'geojson';
import type { Attribute, LayerDetail } from '../../catalog/model.js';
import { lonLatSrid } from '../../geometry/crs/crs.js';
import * as rows from './features.js';
import { extent } from './shapes.js';
import * as styles from './styles.js';

export const workspace = 'island';
export const namespaceUri = 'http://fenceline.example/island';
export const geometryName = 'geom';

export interface SampleFeature {
  readonly id: string;
  readonly geometry: Geometry;
  readonly values: rows.Values;
}

export interface SampleLayer {
  readonly name: string;
  readonly qualifiedName: string;
  readonly title: string;
  /** The default comes first. */
  readonly styles: readonly [styles.Style, ...styles.Style[]];
  readonly detail: LayerDetail;
  readonly features: readonly SampleFeature[];
}

function layer(
  name: string,
  title: string,
  data: readonly rows.Row[],
  ...drawn: SampleLayer['styles']
): SampleLayer {
  const [geometry, values = {}] = data[0] ?? [];
  const columns = Object.entries(values).map(([name, value]): Attribute => ({
    name,
    type: typeof value === 'number' ? 'integer' : 'string',
    mandatory: false,
  }));
  return {
    name,
    qualifiedName: `${workspace}:${name}`,
    title,
    styles: drawn,
    features: data.map(([geometry, values], index) => ({ id: `${name}.${index + 1}`, geometry, values })),
    detail: {
      type: 'vector',
      srid: lonLatSrid,
      lonLatBounds: extent,
      attributes: [
        { name: geometryName, type: 'geometry', geometryType: geometry?.type, mandatory: false },
        ...columns,
      ],
      geometry: geometryName,
      styles: drawn.map((style) => style.name),
      queryable: true,
      dimensions: new Map(),
      filterable: true,
    },
  };
}

const mapLayers = [
  layer('terrain', 'Terrain', rows.terrain, styles.relief),
  layer('parcels', 'Land parcels', rows.parcels, styles.landUse, styles.landPrice, styles.boundaries),
  layer('roads', 'Roads', rows.roads, styles.roads),
  layer('cables', 'Power cables', rows.cables, styles.cables),
  layer('wells', 'Wells', rows.wells, styles.wells),
  layer('towns', 'Towns', rows.towns, styles.towns),
];

export const layers = [...mapLayers, layer('districts', 'Districts', rows.districts, styles.districts)];

export const group = {
  name: 'map',
  qualifiedName: `${workspace}:map`,
  title: 'Map of the island',
  layers: mapLayers,
};

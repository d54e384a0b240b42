import type { Geometry } from 'geojson';

/** The one filter tree. ECQL and OGC Filter XML are read into it and printed from it. */
export type Filter =
  | { readonly kind: 'include' }
  | { readonly kind: 'exclude' }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Filter[] }
  | { readonly kind: 'not'; readonly operand: Filter }
  | { readonly kind: 'id'; readonly ids: readonly string[] };

export interface GeometryLiteral {
  readonly kind: 'geometry';
  readonly geometry: Geometry;
}

import type { Geometry } from 'geojson';
import type { Bounds } from '../geometry/model.js';

/** The one filter tree. ECQL and OGC Filter XML are read into it and printed from it. */
export type Filter =
  | { readonly kind: 'include' }
  | { readonly kind: 'exclude' }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Filter[] }
  | { readonly kind: 'not'; readonly operand: Filter }
  | { readonly kind: 'id'; readonly ids: readonly string[] }
  | Predicate;

/** A filter on the values of expressions. */
export type Predicate =
  Comparison | Between | Like | Membership | Absence | Bbox | Spatial | Distance | Temporal;

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Logic is two-valued: `<>` holds for a null, and the other operators do not. */
export interface Comparison {
  readonly kind: 'compare';
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
  /** XML's `matchCase="false"`, which has an effect on `=` and `<>` only. */
  readonly ignoreCase?: true;
}

export interface Between {
  readonly kind: 'between';
  readonly subject: Expression;
  readonly lower: Expression;
  readonly upper: Expression;
}

export interface Like {
  readonly kind: 'like';
  readonly subject: Expression;
  /** Always with `%`, `_` and the escape `\`, whichever characters the client chose. */
  readonly pattern: string;
  readonly ignoreCase: boolean;
}

export interface Membership {
  readonly kind: 'in';
  readonly subject: Expression;
  readonly values: readonly Expression[];
}

export interface Absence {
  readonly kind: 'null' | 'exists';
  readonly subject: Expression;
}

export interface Bbox {
  readonly kind: 'bbox';
  /** Absent for the layer's default geometry. */
  readonly subject?: Expression;
  readonly bounds: Bounds;
  /** As on a geometry literal. */
  readonly srid?: number;
}

export const spatialOperators = [
  'Equals',
  'Disjoint',
  'Intersects',
  'Touches',
  'Crosses',
  'Within',
  'Contains',
  'Overlaps',
] as const;
export type SpatialOperator = (typeof spatialOperators)[number];

export interface Spatial {
  readonly kind: 'spatial';
  readonly operator: SpatialOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export const distanceUnits = ['meters', 'kilometers', 'feet', 'statute miles', 'nautical miles'] as const;
export type DistanceUnit = (typeof distanceUnits)[number];

export interface Distance {
  readonly kind: 'distance';
  readonly operator: 'DWithin' | 'Beyond';
  readonly left: Expression;
  readonly right: Expression;
  readonly distance: number;
  readonly unit: DistanceUnit;
}

/** Every other temporal operator is read as a combination of these. */
export type Temporal =
  | {
      readonly kind: 'temporal';
      readonly operator: 'Before' | 'After' | 'TEquals';
      readonly subject: Expression;
      readonly instant: string;
    }
  /** Both ends are exclusive. */
  | { readonly kind: 'during'; readonly subject: Expression; readonly begin: string; readonly end: string };

export type Expression = AttributeReference | Literal | GeometryLiteral | Arithmetic | Call;

export interface AttributeReference {
  readonly kind: 'attribute';
  /** As it was written, until the filter is bound to a layer. The empty name is the default geometry. */
  readonly name: string;
}

export type Literal =
  /** A number stays text, so that a 64-bit key keeps its digits. An instant is ISO 8601. */
  | { readonly kind: 'string' | 'number' | 'instant'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean };

export interface GeometryLiteral {
  readonly kind: 'geometry';
  readonly geometry: Geometry;
  /**
   * With it, x is longitude or easting, whichever way the label was spelt. Without it, the literal had
   * no label and its numbers stand as they were written, until the filter is bound to a layer.
   */
  readonly srid?: number;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/';

export interface Arithmetic {
  readonly kind: 'arithmetic';
  readonly operator: ArithmeticOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
}

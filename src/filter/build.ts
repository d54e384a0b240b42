import { createHash } from 'node:crypto';
import type { Geometry } from 'geojson';
import type { Bounds } from '../geometry/model.js';
import { isEmptyGeometry } from '../geometry/shapes/positions.js';
import { remember } from '../util/maps.js';
import type {
  AttributeReference,
  Comparison,
  ComparisonOperator,
  Expression,
  Filter,
  Literal,
  Spatial,
} from './model.js';

export const include: Filter = { kind: 'include' };
export const exclude: Filter = { kind: 'exclude' };

type Operand = Filter | null | undefined | readonly (Filter | null | undefined)[];

/** AND. Flattens, and drops absent operands, INCLUDE and repeats. Of nothing, it is INCLUDE. */
export function allOf(...operands: Operand[]): Filter {
  return combine('and', operands);
}

/** OR. Flattens, and drops absent operands, EXCLUDE and repeats. Of nothing, it is EXCLUDE. */
export function anyOf(...operands: Operand[]): Filter {
  return combine('or', operands);
}

export function not(operand: Filter): Filter {
  if (operand.kind === 'include') return exclude;
  if (operand.kind === 'exclude') return include;
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

export function attribute(name: string): AttributeReference {
  return { kind: 'attribute', name };
}

export function text(value: string): Literal {
  return { kind: 'string', value };
}

export function compare(left: Expression, operator: ComparisonOperator, right: Expression): Comparison {
  return { kind: 'compare', operator, left, right };
}

export function spatial(operator: Spatial['operator'], left: Expression, right: Expression): Spatial {
  return { kind: 'spatial', operator, left, right };
}

/** A function call. `property` with a constant name is no more than that attribute, and becomes it. */
export function call(name: string, args: readonly Expression[]): Expression {
  const named = name.toLowerCase() === 'property' && args.length === 1 ? constantText(args) : undefined;
  return named ? attribute(named) : { kind: 'call', name, args };
}

function constantText(parts: readonly Expression[]): string | undefined {
  const texts = parts.map((part) => {
    if (part.kind === 'string') return part.value;
    return part.kind === 'call' && /^(strConcat|Concatenate)$/i.test(part.name)
      ? constantText(part.args)
      : undefined;
  });
  return texts.includes(undefined) ? undefined : texts.join('');
}

/** The features with these ids; none for an empty list. */
export function idFilter(ids: Iterable<string>): Filter {
  const distinct = [...new Set(ids)];
  return distinct.length === 0 ? exclude : { kind: 'id', ids: distinct };
}

/** `geometry` is in `srid`, x first. Nothing intersects an empty geometry. */
export function intersects(attributeName: string, geometry: Geometry, srid: number): Filter {
  if (isEmptyGeometry(geometry)) return exclude;
  const right = { kind: 'geometry', geometry, srid } as const;
  return spatial('Intersects', attribute(attributeName), right);
}

/**
 * With an `srid`, `bounds` is x first. Without one it stands as the client wrote it, and without a
 * name the default geometry is meant: binding the filter to a layer settles both.
 */
export function bbox(attributeName: string | undefined, bounds: Bounds, srid?: number): Filter {
  return {
    kind: 'bbox',
    subject: attributeName === undefined ? undefined : attribute(attributeName),
    bounds,
    srid,
  };
}

function combine(kind: 'and' | 'or', operands: readonly Operand[]): Filter {
  const [neutral, decisive] = kind === 'and' ? [include, exclude] : [exclude, include];
  const flat = operands.flat().flatMap((operand): readonly Filter[] => {
    if (!operand || operand.kind === neutral.kind) return [];
    return operand.kind === kind ? operand.operands : [operand];
  });
  if (flat.some((operand) => operand.kind === decisive.kind)) return decisive;
  const distinct = flat.length > 1 ? [...new Map(flat.map((one) => [keyOf(one), one])).values()] : flat;
  return distinct.length > 1 ? { kind, operands: distinct } : (distinct[0] ?? neutral);
}

const keys = new WeakMap<object, string>();
let geometriesSeen = 0;

/**
 * Equal keys mean equal filters. A geometry counts by identity, so that a large one costs nothing, and
 * long keys are hashed, so that nesting does not copy them again at each level.
 */
function keyOf(filter: Filter): string {
  return remember(keys, filter, () => {
    const key = JSON.stringify(filter, (name, value: unknown) => {
      if (name === 'operands') return (value as Filter[]).map(keyOf);
      if (name === 'operand') return keyOf(value as Filter);
      return name === 'geometry' ? remember(keys, value as Geometry, () => String(++geometriesSeen)) : value;
    });
    return key.length > 200 ? createHash('sha256').update(key).digest('base64') : key;
  });
}

import type { Geometry } from 'geojson';
import { transformGeometry } from '../../geometry/crs/transform.js';
import { geometryLiteral, readLabel } from '../literals.js';
import type { Call, Comparison, Expression, Filter, Predicate, Temporal } from '../model.js';
import { likeWithoutIgnoreCase, temporalAsComparisons, withoutIgnoreCase } from '../rewrite.js';
import { instantLiteral } from '../time.js';
import { calculate, compareValues, implementations } from './calls.js';
import { isLike } from './like.js';
import { holdsAtDistance, holdsSpatially, meetsBox } from './spatial.js';
import { agreed, isGeometry, toMoment, toNumeric, toText, type Truth, type Value } from './values.js';

export interface Feature {
  /** Absent for a feature that has none yet. */
  readonly id?: string;
  /** An attribute that is missing here has an unknown value, which is not the same as null. */
  readonly values: ReadonlyMap<string, Value | undefined>;
}

export interface Surroundings {
  /** The layer's CRS. */
  readonly srid?: number;
  /** What `now()` gives, in milliseconds. */
  readonly now: number;
}

/**
 * Whether GeoServer would match a feature with a bound filter. It never guesses: the answer is `undefined`
 * if it turns on something that is not known here, or on which stores disagree.
 */
export function evaluate(filter: Filter, feature: Feature, surroundings: Surroundings): Truth {
  return new Evaluation(feature, surroundings).truthOf(filter);
}

class Evaluation {
  constructor(
    private readonly feature: Feature,
    private readonly surroundings: Surroundings,
  ) {}

  truthOf(filter: Filter): Truth {
    switch (filter.kind) {
      case 'include':
      case 'exclude':
        return filter.kind === 'include';
      case 'and':
        return settle(false, filter.operands, (operand) => this.truthOf(operand));
      case 'or':
        return settle(true, filter.operands, (operand) => this.truthOf(operand));
      case 'not': {
        const truth = this.truthOf(filter.operand);
        return truth === undefined ? undefined : !truth;
      }
      case 'id':
        return this.isListed(filter.ids);
      default:
        return this.predicate(filter);
    }
  }

  /** A database also takes the bare key for an id. */
  private isListed(ids: readonly string[]): Truth {
    const { id } = this.feature;
    if (id === undefined) return undefined;
    return ids.includes(id) || (ids.some((listed) => id.endsWith(`.${listed}`)) ? undefined : false);
  }

  private predicate(filter: Predicate): Truth {
    const { srid } = this.surroundings;
    switch (filter.kind) {
      case 'compare':
        return this.comparison(filter.ignoreCase ? withoutIgnoreCase(filter) : filter);
      case 'between': {
        const { subject: left, lower, upper } = filter;
        const sides = [
          { operator: '>=', right: lower },
          { operator: '<=', right: upper },
        ] as const;
        return settle(false, sides, (side) => this.comparison({ kind: 'compare', left, ...side }));
      }
      case 'in':
        return settle(true, filter.values, (right) =>
          this.comparison({ kind: 'compare', left: filter.subject, operator: '=', right }),
        );
      case 'like': {
        if (this.valueOf(filter.subject) === null) return false;
        const { subject, pattern } = filter.ignoreCase ? likeWithoutIgnoreCase(filter) : filter;
        const text = toText(this.valueOf(subject));
        return text === undefined ? undefined : isLike(text, pattern);
      }
      case 'null': {
        const value = this.valueOf(filter.subject);
        return value === undefined ? undefined : value === null;
      }
      case 'exists':
        return undefined;
      case 'bbox':
        return filter.subject && this.onShapes([filter.subject], (shape) => meetsBox(shape, srid, filter));
      case 'spatial':
        return this.onShapes([filter.left, filter.right], (a, b) => holdsSpatially(a, filter.operator, b));
      case 'distance':
        return this.onShapes([filter.left, filter.right], (a, b) => holdsAtDistance(a, b, filter, srid));
      case 'temporal':
      case 'during':
        return this.temporal(filter);
    }
  }

  private comparison({ left, operator, right }: Comparison): Truth {
    const [a, b] = [this.valueOf(left), this.valueOf(right)];
    const plain = compareValues(a, operator, b);
    // A database compares a text column with a number as text, and a file store as a number.
    const textColumn =
      (typeof a === 'string' && right.kind === 'number') || (typeof b === 'string' && left.kind === 'number');
    if (!textColumn) return plain;
    return agreed([plain, compareValues(toText(a), operator, toText(b))]);
  }

  /** Stores disagree on a null, and on whether a period includes its ends. */
  private temporal(filter: Temporal): Truth {
    const { subject } = filter;
    if (typeof this.valueOf(subject) !== 'object' || this.valueOf(subject) === null) return undefined;
    const exclusive = this.truthOf(temporalAsComparisons(filter));
    if (filter.kind === 'temporal') return exclusive;
    const [lower, upper] = [instantLiteral(filter.begin), instantLiteral(filter.end)];
    return agreed([exclusive, this.truthOf({ kind: 'between', subject, lower, upper })]);
  }

  private onShapes(operands: readonly Expression[], test: (...shapes: Geometry[]) => Truth): Truth {
    const shapes = operands.map((operand) => this.valueOf(operand));
    return shapes.every(isGeometry) ? attempt(() => test(...shapes)) : undefined;
  }

  private valueOf(expression: Expression): Value | undefined {
    switch (expression.kind) {
      case 'attribute':
        return this.feature.values.get(expression.name);
      case 'string':
      case 'boolean':
        return expression.value;
      case 'number':
        return toNumeric(expression.value);
      case 'instant':
        return toMoment(expression.value);
      case 'geometry': {
        const [from, to] = [expression.srid, this.surroundings.srid];
        if (from === to) return expression.geometry;
        return from === undefined || to === undefined
          ? undefined
          : attempt(() => transformGeometry(expression.geometry, from, to));
      }
      case 'arithmetic':
        return calculate(this.valueOf(expression.left), expression.operator, this.valueOf(expression.right));
      case 'call':
        return this.call(expression);
    }
  }

  private call({ name, args }: Call): Value | undefined {
    if (name === 'now') return { type: 'datetime', millis: this.surroundings.now };
    if (name === 'setCRS') return attempt(() => this.labelled(args));
    const values = args.map((arg) => this.valueOf(arg));
    if (!values.every((value) => value !== undefined)) return undefined;
    return attempt(() => implementations.get(name)?.(values));
  }

  /** A constant geometry that is computed in the CRS of its label, and then brought into the layer's. */
  private labelled([shape, label]: readonly Expression[]): Value | undefined {
    if (!shape || label?.kind !== 'string') return undefined;
    const computed = new Evaluation(
      { values: new Map() },
      { ...this.surroundings, srid: readLabel(label.value).srid },
    ).valueOf(shape);
    return isGeometry(computed) ? this.valueOf(geometryLiteral(computed, label.value)) : undefined;
  }
}

/** AND, which one `false` settles, or OR, which one `true` does, even beside an unknown. */
function settle<T>(decisive: boolean, operands: readonly T[], truthOf: (operand: T) => Truth): Truth {
  let result: Truth = !decisive;
  for (const operand of operands) {
    const truth = truthOf(operand);
    if (truth === decisive) return decisive;
    if (truth === undefined) result = undefined;
  }
  return result;
}

/** Geometry fails on a point outside a CRS's domain, and on topology that it cannot settle. */
function attempt<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}

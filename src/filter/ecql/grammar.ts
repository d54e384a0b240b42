import { boundsOf } from '../../geometry/shapes/positions.js';
import { InputError } from '../../text/input-error.js';
import { allOf, anyOf, call, compare, exclude, idFilter, include, not, text } from '../build.js';
import { labelledBbox } from '../literals.js';
import {
  distanceUnits,
  spatialOperators,
  type ComparisonOperator,
  type Expression,
  type Filter,
} from '../model.js';
import { relateInTime, shift, temporalRelations, type Period } from '../time.js';
import { checkDepth } from '../walk.js';
import { contentOf, ExpressionGrammar, fourNumbers } from './expression-grammar.js';
import { tokens as t } from './tokens.js';

/** The half of the grammar that reads conditions. */
export class Grammar extends ExpressionGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly filters = this.RULE('filters', (): Filter[] => {
    const list = [this.SUBRULE(this.filter)];
    this.MANY(() => {
      this.CONSUME(t.Semicolon);
      list.push(this.SUBRULE2(this.filter));
    });
    return list;
  });

  readonly filter = this.RULE('filter', (): Filter => {
    const operands = [this.SUBRULE(this.conjunction)];
    this.MANY(() => {
      this.CONSUME(t.Or);
      operands.push(this.SUBRULE2(this.conjunction));
    });
    return this.ACTION(() => anyOf(operands));
  });

  private readonly conjunction = this.RULE('conjunction', (): Filter => {
    const operands = [this.SUBRULE(this.factor)];
    this.MANY(() => {
      this.CONSUME(t.And);
      operands.push(this.SUBRULE2(this.factor));
    });
    return this.ACTION(() => allOf(operands));
  });

  private readonly factor = this.RULE('factor', (): Filter => {
    const negated = this.OPTION(() => this.CONSUME(t.Not));
    const filter = this.OR<Filter>({
      ERR_MSG: 'a condition',
      DEF: [{ ALT: () => this.SUBRULE(this.group) }, { ALT: () => this.SUBRULE(this.condition) }],
    });
    return negated ? not(filter) : filter;
  });

  /** The scanner bounds the depth of brackets, but a long sum is deep without any. */
  private readonly condition = this.RULE('condition', (): Filter => {
    const filter = this.OR<Filter>({
      DEF: [
        { ALT: () => (this.CONSUME(t.Constant).image.toUpperCase() === 'INCLUDE' ? include : exclude) },
        { ALT: () => this.SUBRULE(this.ids) },
        { ALT: () => this.SUBRULE(this.spatial) },
        { ALT: () => this.SUBRULE(this.distance) },
        { ALT: () => this.SUBRULE(this.bbox) },
        { ALT: () => this.SUBRULE(this.relate) },
        { ALT: () => this.SUBRULE(this.predicate) },
      ],
    });
    return this.ACTION(() => checkDepth(filter));
  });

  private readonly group = this.RULE('group', (): Filter => {
    this.CONSUME(t.OpenGroup);
    const inner = this.SUBRULE(this.filter);
    this.CONSUME(t.Close);
    return inner;
  });

  private readonly ids = this.RULE('ids', (): Filter => {
    this.OPTION(() => this.CONSUME(t.Id));
    this.CONSUME(t.In);
    const values = this.SUBRULE(this.list);
    return this.ACTION(() => idFilter(values.map(idOf)));
  });

  private readonly list = this.RULE('list', (): Expression[] => {
    this.CONSUME(t.Open);
    const values = this.SUBRULE(this.expressions);
    this.CONSUME(t.Close);
    return values;
  });

  private readonly predicate = this.RULE('predicate', (): Filter => {
    const ARGS: [Expression] = [this.SUBRULE(this.expression)];
    return this.OR<Filter>({
      ERR_MSG: 'an operator',
      DEF: [
        { ALT: () => this.SUBRULE(this.comparison, { ARGS }) },
        { ALT: () => this.SUBRULE(this.negatable, { ARGS }) },
        { ALT: () => this.SUBRULE(this.nullTest, { ARGS }) },
        { ALT: () => this.SUBRULE(this.existence, { ARGS }) },
        { ALT: () => this.SUBRULE(this.temporal, { ARGS }) },
      ],
    });
  });

  private readonly comparison = this.RULE('comparison', (left: Expression): Filter => {
    const operator = this.CONSUME(t.Comparator).image.replace('==', '=') as ComparisonOperator;
    return compare(left, operator, this.SUBRULE(this.expression));
  });

  private readonly negatable = this.RULE('negatable', (subject: Expression): Filter => {
    const negated = this.OPTION(() => this.CONSUME(t.Not));
    const filter = this.OR<Filter>({
      ERR_MSG: 'LIKE, IN or BETWEEN',
      DEF: [
        {
          ALT: () => {
            const ignoreCase = this.CONSUME(t.Like).image.toUpperCase() === 'ILIKE';
            return { kind: 'like', subject, pattern: contentOf(this.CONSUME(t.Text)), ignoreCase };
          },
        },
        {
          ALT: () => {
            this.CONSUME(t.In);
            return { kind: 'in', subject, values: this.SUBRULE(this.list) };
          },
        },
        {
          ALT: () => {
            this.CONSUME(t.Between);
            const lower = this.SUBRULE(this.expression);
            this.CONSUME(t.And);
            return { kind: 'between', subject, lower, upper: this.SUBRULE2(this.expression) };
          },
        },
      ],
    });
    return negated ? not(filter) : filter;
  });

  private readonly nullTest = this.RULE('nullTest', (subject: Expression): Filter => {
    this.CONSUME(t.Is);
    const negated = this.OPTION(() => this.CONSUME(t.Not));
    this.CONSUME(t.Null);
    return negated ? not({ kind: 'null', subject }) : { kind: 'null', subject };
  });

  private readonly existence = this.RULE('existence', (subject: Expression): Filter => {
    const exists = this.CONSUME(t.Exists).image.toUpperCase() === 'EXISTS';
    this.ACTION(() => requireAttribute(subject, 'EXISTS'));
    return exists ? { kind: 'exists', subject } : not({ kind: 'exists', subject });
  });

  private readonly temporal = this.RULE('temporal', (subject: Expression): Filter => {
    const { image } = this.CONSUME(t.Temporal);
    this.ACTION(() => requireAttribute(subject, image));
    const first = this.SUBRULE(this.moment);
    const second = this.OPTION(() => {
      this.CONSUME(t.Slash);
      return this.SUBRULE2(this.moment);
    });
    return this.ACTION(() => {
      if (second === undefined && /DURING/i.test(image)) {
        throw new InputError('DURING needs a period: begin/end');
      }
      const relation = oneOf([...temporalRelations.keys()], image.replace(/\s/g, ''));
      return relateInTime(relation, subject, periodOf(first, second ?? first));
    });
  });

  /** An instant, or a duration, which is spelt like a name. */
  private readonly moment = this.RULE('moment', (): string =>
    this.OR({
      ERR_MSG: 'a date and time',
      DEF: [{ ALT: () => this.SUBRULE(this.instant) }, { ALT: () => this.CONSUME(t.Word).image }],
    }),
  );

  private readonly operands = this.RULE('operands', (): { left: Expression; right: Expression } => {
    this.CONSUME(t.Open);
    const left = this.SUBRULE(this.expression);
    this.CONSUME(t.Comma);
    return { left, right: this.SUBRULE2(this.expression) };
  });

  private readonly spatial = this.RULE('spatial', (): Filter => {
    const { image } = this.CONSUME(t.Spatial);
    const operands = this.SUBRULE(this.operands);
    this.CONSUME(t.Close);
    return this.ACTION(() => ({ kind: 'spatial', operator: oneOf(spatialOperators, image), ...operands }));
  });

  private readonly distance = this.RULE('distance', (): Filter => {
    const operator = this.CONSUME(t.Distance).image.toUpperCase() === 'BEYOND' ? 'Beyond' : 'DWithin';
    const operands = this.SUBRULE(this.operands);
    this.CONSUME(t.Comma);
    const distance = Number(this.CONSUME(t.Number).image);
    this.CONSUME2(t.Comma);
    const words = [this.CONSUME(t.Word).image];
    this.OPTION(() => words.push(this.CONSUME2(t.Word).image));
    const unit = this.ACTION(() => oneOf(distanceUnits, words.join(' ')));
    this.CONSUME(t.Close);
    return { kind: 'distance', operator, ...operands, distance, unit };
  });

  private readonly relate = this.RULE('relate', (): Filter => {
    this.CONSUME(t.Relate);
    const { left, right } = this.SUBRULE(this.operands);
    this.CONSUME(t.Comma);
    const pattern = text(this.CONSUME(t.Matrix).image.toUpperCase());
    this.CONSUME(t.Close);
    return compare(call('relatePattern', [left, right, pattern]), '=', { kind: 'boolean', value: true });
  });

  private readonly bbox = this.RULE('bbox', (): Filter => {
    this.CONSUME(t.Bbox);
    const args = this.SUBRULE(this.list);
    return this.ACTION(() => bboxOf(args));
  });
}

function bboxOf([subject, ...rest]: readonly Expression[]): Filter {
  const last = rest.at(-1);
  if (rest.length === 1 && last?.kind === 'geometry') {
    const bounds = boundsOf(last.geometry);
    if (bounds) return { kind: 'bbox', subject, bounds, srid: last.srid };
  }
  const label = last?.kind === 'string' ? last.value : undefined;
  return labelledBbox(subject, fourNumbers(label === undefined ? rest : rest.slice(0, -1), 'BBOX'), label);
}

function periodOf(first: string, second: string): Period {
  const isInstant = (moment: string): boolean => /^\d/.test(moment);
  if (isInstant(first)) return { begin: first, end: isInstant(second) ? second : shift(first, second, 1) };
  if (isInstant(second)) return { begin: shift(second, first, -1), end: second };
  throw new InputError('Expected a date and time');
}

function idOf(value: Expression): string {
  if (value.kind === 'string' || value.kind === 'number') return value.value;
  throw new InputError('A feature id is a quoted text or a number');
}

function requireAttribute(subject: Expression, operator: string): void {
  if (subject.kind !== 'attribute') throw new InputError(`${operator} needs an attribute on its left`);
}

function oneOf<T extends string>(names: readonly T[], spelling: string): T {
  const found = names.find((name) => name.toUpperCase() === spelling.toUpperCase());
  if (!found) throw new InputError(`Expected one of ${names.join(', ')} but found ${spelling}`);
  return found;
}

import type { IParserErrorMessageProvider, IToken } from 'chevrotain';
import { EmbeddedActionsParser, EOF, tokenLabel } from './chevrotain.js';
import { lonLatSrid } from '../../geometry/crs/crs.js';
import type { Bounds } from '../../geometry/model.js';
import { boxPolygon } from '../../geometry/shapes/positions.js';
import type { WktValue } from '../../geometry/wkt.js';
import { InputError } from '../../text/input-error.js';
import { attribute, call, text } from '../build.js';
import { isKnownFunction, unknownFunction } from '../functions.js';
import { geometryLiteral, labelledBbox } from '../literals.js';
import type { ArithmeticOperator, Expression } from '../model.js';
import { instantLiteral, readInstant } from '../time.js';
import { tokens as t, vocabulary } from './tokens.js';

const describe = (token?: IToken): string =>
  !token || token.tokenType === EOF ? 'the end of the filter' : JSON.stringify(token.image.slice(0, 40));

const errorMessageProvider: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) =>
    `Expected ${tokenLabel(expected)} but found ${describe(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) =>
    `Expected AND or OR but found ${describe(firstRedundant)}`,
  buildNoViableAltMessage: ({ actual, customUserDescription }) =>
    `Expected ${customUserDescription ?? 'more'} but found ${describe(actual[0])}`,
  buildEarlyExitMessage: ({ actual }) => `Expected a value but found ${describe(actual[0])}`,
};

/** The content of a quoted text or name. */
export const contentOf = (token: IToken): string => token.payload as string;

/** The half of the grammar that reads values. Chevrotain first runs each rule dry, skipping what is in `ACTION`. */
export abstract class ExpressionGrammar extends EmbeddedActionsParser {
  constructor() {
    super([...vocabulary], { maxLookahead: 1, errorMessageProvider });
  }

  /** Where the token that was read last begins. */
  get offset(): number {
    return this.LA(0).startOffset || 0;
  }

  protected readonly expression = this.RULE('expression', (): Expression => {
    let left = this.SUBRULE(this.product);
    this.MANY(() => {
      const sign = this.OR([{ ALT: () => this.CONSUME(t.Plus) }, { ALT: () => this.CONSUME(t.Minus) }]);
      left = arithmetic(left, sign, this.SUBRULE2(this.product));
    });
    return left;
  });

  private readonly product = this.RULE('product', (): Expression => {
    let left = this.SUBRULE(this.value);
    this.MANY(() => {
      const sign = this.OR([{ ALT: () => this.CONSUME(t.Star) }, { ALT: () => this.CONSUME(t.Slash) }]);
      left = arithmetic(left, sign, this.SUBRULE2(this.value));
    });
    return left;
  });

  private readonly value = this.RULE('value', (): Expression =>
    this.OR<Expression>({
      ERR_MSG: 'a value',
      DEF: [
        { ALT: () => attribute(this.CONSUME(t.Word).image) },
        { ALT: () => attribute(contentOf(this.CONSUME(t.QuotedName))) },
        { ALT: () => text(contentOf(this.CONSUME(t.Text))) },
        { ALT: () => ({ kind: 'number', value: this.SUBRULE(this.number) }) },
        { ALT: () => ({ kind: 'boolean', value: this.CONSUME(t.Boolean).image.toUpperCase() === 'TRUE' }) },
        {
          ALT: () => {
            const instant = this.SUBRULE(this.instant);
            return this.ACTION(() => instantLiteral(instant));
          },
        },
        { ALT: () => this.SUBRULE(this.geometry) },
        { ALT: () => this.SUBRULE(this.envelope) },
        { ALT: () => this.SUBRULE(this.functionCall) },
        { ALT: () => this.SUBRULE(this.bracketed) },
      ],
    }),
  );

  private readonly bracketed = this.RULE('bracketed', (): Expression => {
    this.CONSUME(t.Open);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(t.Close);
    return inner;
  });

  private readonly functionCall = this.RULE('functionCall', (): Expression => {
    const name = this.CONSUME(t.FunctionName).image;
    this.ACTION(() => {
      if (!isKnownFunction(name)) throw new InputError(unknownFunction(name));
    });
    this.CONSUME(t.Open);
    const args = this.OPTION(() => this.SUBRULE(this.expressions)) ?? [];
    this.CONSUME(t.Close);
    return this.ACTION(() => call(name, args));
  });

  protected readonly expressions = this.RULE('expressions', (): Expression[] => {
    const list = [this.SUBRULE(this.expression)];
    this.MANY(() => {
      this.CONSUME(t.Comma);
      list.push(this.SUBRULE2(this.expression));
    });
    return list;
  });

  private readonly number = this.RULE('number', (): string => {
    const sign = this.OPTION(() => this.CONSUME(t.Minus)) ? '-' : '';
    return sign + this.CONSUME(t.Number).image;
  });

  protected readonly instant = this.RULE('instant', (): string => {
    const { image } = this.CONSUME(t.Instant);
    return this.ACTION(() => readInstant(image));
  });

  private readonly geometry = this.RULE('geometry', (): Expression => {
    const token = this.CONSUME(t.Geometry);
    return this.ACTION(() => {
      const { geometry, srid } = token.payload as WktValue;
      return geometryLiteral(geometry, srid === undefined ? undefined : `EPSG:${srid}`);
    });
  });

  /** West, east, north, south. Without a label it is in degrees, whatever the layer's CRS. */
  private readonly envelope = this.RULE('envelope', (): Expression => {
    const label = `EPSG:${/\d+/.exec(this.CONSUME(t.Envelope).image)?.[0] ?? lonLatSrid}`;
    this.CONSUME(t.Open);
    const sides = this.SUBRULE(this.expressions);
    this.CONSUME(t.Close);
    return this.ACTION(() => {
      const [west, east, north, south] = fourNumbers(sides, 'ENVELOPE');
      return geometryLiteral(boxPolygon(labelledBbox(undefined, [west, south, east, north]).bounds), label);
    });
  });
}

export function fourNumbers(values: readonly Expression[], owner: string): Bounds {
  const [a = NaN, b = NaN, c = NaN, d = NaN] = values.map((one) =>
    one.kind === 'number' ? Number(one.value) : NaN,
  );
  if (values.length !== 4 || [a, b, c, d].some(Number.isNaN)) {
    throw new InputError(`${owner} needs four numbers`);
  }
  return [a, b, c, d];
}

function arithmetic(left: Expression, sign: IToken, right: Expression): Expression {
  return { kind: 'arithmetic', operator: sign.image as ArithmeticOperator, left, right };
}

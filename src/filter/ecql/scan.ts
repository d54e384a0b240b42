import type { IToken, TokenType } from 'chevrotain';
import { createTokenInstance } from './chevrotain.js';
import { readWkt } from '../../geometry/wkt.js';
import { limits } from '../../limits.js';
import { InputError, positionAt } from '../../text/input-error.js';
import { tooDeep } from '../walk.js';
import { keywords, routines, tokens } from './tokens.js';

const space = /\s*/y;
const geometryStart =
  /(?:SRID\s*=\s*\d+\s*;\s*)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(?:(?:ZM?|M)\s*)?\(/iy;
const matrix = /[012TF*]{9}/iy;
const word = /[\p{L}_][\p{L}\p{M}\p{N}_:.]*/uy;
const bracketAhead = /\s*\(/y;

/** Tried in order, before words. */
const patterns: readonly (readonly [RegExp, TokenType])[] = [
  [/\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?/iy, tokens.Instant],
  [/(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy, tokens.Number],
  [/<>|<=|>=|==|[=<>]/y, tokens.Comparator],
  [/(?:SRID\s*=\s*\d+\s*;\s*)?ENVELOPE(?=\s*\(\s*[-.\d])/iy, tokens.Envelope],
  [/ID(?=\s+IN\s*\()/iy, tokens.Id],
  [/DOES-NOT-EXIST\b/iy, tokens.Exists],
  [/(?:BEFORE\s+OR\s+DURING|DURING\s+OR\s+AFTER)\b/iy, tokens.Temporal],
];

const marks = new Map([
  ['(', tokens.Open],
  ['[', tokens.Open],
  [')', tokens.Close],
  [']', tokens.Close],
  [',', tokens.Comma],
  [';', tokens.Semicolon],
  ['+', tokens.Plus],
  ['-', tokens.Minus],
  ['*', tokens.Star],
  ['/', tokens.Slash],
]);

/** Tokens that a condition holds and a value never does. */
const conditional = new Set([tokens.Comparator, ...keywords.values(), ...routines.values()]);
conditional.delete(tokens.Boolean);

/**
 * Splits ECQL into tokens. A geometry is one token, however large. Brackets are told apart here, by what
 * they hold, so that the grammar needs no backtracking.
 */
export function scan(text: string): IToken[] {
  return new Scanner(text).all();
}

class Scanner {
  private readonly found: IToken[] = [];
  private readonly open: IToken[] = [];
  private at = 0;

  constructor(private readonly text: string) {}

  all(): IToken[] {
    for (
      this.at = this.endOf(space) ?? 0;
      this.at < this.text.length;
      this.at = this.endOf(space) ?? this.at
    ) {
      if (this.found.length >= limits.filterTokens) {
        this.fail(`The filter has more tokens than the limit of ${limits.filterTokens}`);
      }
      const token = this.next();
      this.trackBrackets(token);
      this.found.push(token);
    }
    return this.found;
  }

  private next(): IToken {
    const first = this.text.charAt(this.at);
    const matrixEnd = this.found.at(-6)?.tokenType === tokens.Relate ? this.endOf(matrix) : undefined;
    if (matrixEnd) return this.take(tokens.Matrix, matrixEnd);
    const mark = marks.get(first);
    if (mark) return this.take(mark, this.at + 1);
    if (first === "'" || first === '"') return this.quoted(first);
    for (const [pattern, type] of patterns) {
      const end = this.endOf(pattern);
      if (end) return this.take(type, end);
    }
    if (this.endOf(geometryStart)) {
      const value = readWkt(this.text, this.at);
      return Object.assign(this.take(tokens.Geometry, value.end), { payload: value });
    }
    return this.word();
  }

  private word(): IToken {
    const end = this.endOf(word);
    if (!end) {
      const hint = this.text.startsWith('!=', this.at) ? ': write <> for "not equal"' : '';
      this.fail(`Unexpected character ${JSON.stringify(this.text.charAt(this.at))}${hint}`);
    }
    const name = this.text.slice(this.at, end).toUpperCase();
    const called = this.endOf(bracketAhead, end) !== undefined;
    const type = keywords.get(name) ?? (called ? (routines.get(name) ?? tokens.FunctionName) : tokens.Word);
    return this.take(type, end);
  }

  /** The payload is the content. Only a text can hold its own quote, by doubling it. */
  private quoted(quote: string): IToken {
    const isText = quote === "'";
    let close = this.text.indexOf(quote, this.at + 1);
    while (isText && close !== -1 && this.text[close + 1] === quote) {
      close = this.text.indexOf(quote, close + 2);
    }
    if (close === -1) this.fail(`The quote ${quote} is never closed`);
    const content = this.text.slice(this.at + 1, close);
    if (!isText && content === '') this.fail('A quoted name cannot be empty');
    const payload = decodeEscapes(isText ? content.split("''").join("'") : content);
    return Object.assign(this.take(isText ? tokens.Text : tokens.QuotedName, close + 1), { payload });
  }

  private trackBrackets(token: IToken): void {
    let holdsCondition = conditional.has(token.tokenType);
    if (token.tokenType === tokens.Open) {
      if (this.open.push(token) > limits.filterDepth) throw tooDeep(positionAt(this.text, token.startOffset));
    } else if (token.tokenType === tokens.Close) {
      const opening = this.open.pop();
      if (opening?.image !== (token.image === ')' ? '(' : '[')) {
        this.fail(`'${token.image}' has no opening bracket to match`, token.startOffset);
      }
      holdsCondition = opening.tokenType === tokens.OpenGroup;
    }
    const around = this.open.at(-1);
    if (holdsCondition && around) {
      Object.assign(around, { tokenType: tokens.OpenGroup, tokenTypeIdx: tokens.OpenGroup.tokenTypeIdx });
    }
  }

  private endOf(pattern: RegExp, from = this.at): number | undefined {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex : undefined;
  }

  private take(type: TokenType, end: number): IToken {
    const start = this.at;
    this.at = end;
    return createTokenInstance(type, this.text.slice(start, end), start, end - 1, NaN, NaN, NaN, NaN);
  }

  private fail(reason: string, offset = this.at): never {
    throw new InputError(reason, positionAt(this.text, offset));
  }
}

/** GeoServer reads Java's Unicode escapes, unless a second backslash stands before one. */
function decodeEscapes(content: string): string {
  return content.replace(/\\\\|\\u([0-9a-fA-F]{4})/g, (whole, code?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : whole,
  );
}

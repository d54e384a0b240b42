import type { Geometry, Position } from 'geojson';
import { limits } from '../limits.js';
import { InputError, positionAt } from '../text/input-error.js';
import { pathsOf, samePlace } from './shapes/positions.js';

export interface WktValue {
  readonly geometry: Geometry;
  /** From an `SRID=n;` prefix. */
  readonly srid?: number;
}

const maxCollectionDepth = 32;
const wordPattern = /[A-Za-z]+/y;
const numberPattern = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const spacePattern = /\s*/y;
const typePattern =
  /^(POINT|LINESTRING|LINEARRING|POLYGON|MULTIPOINT|MULTILINESTRING|MULTIPOLYGON|GEOMETRYCOLLECTION)(ZM|Z|M)?$/;

/** Reads a text that is one WKT or EWKT geometry. Z is kept, and M dropped. */
export function parseWkt(text: string): WktValue {
  const reader = new WktReader(text, 0);
  const value = reader.value();
  reader.expectEnd();
  return value;
}

/** Reads the geometry that starts at `offset` of a longer text. `end` is the offset just after it. */
export function readWkt(text: string, offset: number): WktValue & { readonly end: number } {
  const reader = new WktReader(text, offset);
  return { ...reader.value(), end: reader.at };
}

class WktReader {
  private vertices = 0;
  private thirdIsMeasure = false;

  constructor(
    private readonly text: string,
    public at: number,
  ) {}

  value(): WktValue {
    if (!this.acceptWord('SRID')) return { geometry: this.geometry(0) };
    this.expect('=');
    const srid = this.number();
    if (!Number.isSafeInteger(srid)) this.fail('An SRID is a whole number');
    this.expect(';');
    return { srid, geometry: this.geometry(0) };
  }

  expectEnd(): void {
    if (this.peek() !== undefined) this.fail('Unexpected text after the geometry');
  }

  private geometry(depth: number): Geometry {
    if (depth > maxCollectionDepth) this.fail(`Collections nest more than ${maxCollectionDepth} deep`);
    switch (this.typeName()) {
      case 'POINT':
        return { type: 'Point', coordinates: this.point() };
      case 'MULTIPOINT':
        return { type: 'MultiPoint', coordinates: this.parts(() => this.looseMember()) };
      case 'MULTILINESTRING':
        return { type: 'MultiLineString', coordinates: this.parts(() => this.line()) };
      case 'POLYGON':
        return { type: 'Polygon', coordinates: this.polygon() };
      case 'MULTIPOLYGON':
        return { type: 'MultiPolygon', coordinates: this.parts(() => this.polygon()) };
      case 'GEOMETRYCOLLECTION':
        return { type: 'GeometryCollection', geometries: this.list(() => this.geometry(depth + 1)) };
      default:
        return { type: 'LineString', coordinates: this.line() };
    }
  }

  private typeName(): string {
    const word = this.peekWord();
    const [, name, suffix] = typePattern.exec(word) ?? [];
    if (!name) this.fail('Expected a geometry type, such as POLYGON');
    this.at += word.length;
    const ordinates = suffix ?? ['Z', 'M', 'ZM'].find((tag) => this.acceptWord(tag));
    this.thirdIsMeasure = ordinates === 'M';
    return name;
  }

  private list<T>(item: () => T): T[] {
    if (this.peek() !== '(' && this.acceptWord('EMPTY')) return [];
    this.expect('(');
    const items = [item()];
    while (this.accept(',')) items.push(item());
    if (!this.accept(')')) this.fail("Expected ',' or ')'");
    return items;
  }

  /** GeoJSON has no way to write an empty member, so those are left out. */
  private parts<T>(part: () => T[]): T[][] {
    return this.list(part).filter((members) => members.length > 0);
  }

  private point(): Position {
    if (this.acceptWord('EMPTY')) return [];
    this.expect('(');
    const position = this.position();
    this.expect(')');
    return position;
  }

  /** A MULTIPOINT's members are written with or without brackets. */
  private looseMember(): Position {
    return this.peek() === '(' || this.peekWord() !== '' ? this.point() : this.position();
  }

  private line(): Position[] {
    const start = this.at;
    const positions = this.list(() => this.position());
    if (positions.length === 1) this.fail('A line needs at least 2 points', start);
    return positions;
  }

  private polygon(): Position[][] {
    return this.list(() => {
      const start = this.at;
      const ring = this.list(() => this.position());
      if (ring.length < 4) this.fail('A ring needs at least 4 points', start);
      if (!samePlace(ring[0] ?? [], ring.at(-1) ?? [])) this.fail('A ring must end where it starts', start);
      return ring;
    });
  }

  private position(): Position {
    this.vertices += 1;
    if (this.vertices > limits.vertices) this.fail(`A geometry has at most ${limits.vertices} vertices`);
    const x = this.number();
    const y = this.number();
    if (!this.atNumber()) return [x, y];
    const third = this.number();
    if (this.atNumber()) this.number();
    return this.thirdIsMeasure ? [x, y] : [x, y, third];
  }

  private atNumber(): boolean {
    const next = this.peek();
    return next !== undefined && '0123456789+-.'.includes(next);
  }

  private number(): number {
    this.peek();
    numberPattern.lastIndex = this.at;
    if (!numberPattern.test(this.text)) this.fail('Expected a number');
    const value = Number(this.text.slice(this.at, numberPattern.lastIndex));
    if (!Number.isFinite(value)) this.fail('The number is too large');
    this.at = numberPattern.lastIndex;
    if (this.text[this.at] === '.') this.fail('A number has at most one decimal point');
    return value;
  }

  /** Skips white space. */
  private peek(): string | undefined {
    const code = this.text.charCodeAt(this.at);
    if (code <= 32 || code > 126) {
      spacePattern.lastIndex = this.at;
      spacePattern.test(this.text);
      this.at = spacePattern.lastIndex;
    }
    return this.text[this.at];
  }

  private peekWord(): string {
    this.peek();
    wordPattern.lastIndex = this.at;
    return wordPattern.exec(this.text)?.[0].toUpperCase() ?? '';
  }

  private acceptWord(word: string): boolean {
    const found = this.peekWord() === word;
    if (found) this.at += word.length;
    return found;
  }

  private accept(mark: string): boolean {
    const found = this.peek() === mark;
    if (found) this.at += 1;
    return found;
  }

  private expect(mark: string): void {
    if (!this.accept(mark)) this.fail(`Expected '${mark}'`);
  }

  private fail(reason: string, offset = this.at): never {
    throw new InputError(reason, positionAt(this.text, offset));
  }
}

/** The shortest decimal that reads back as `value`, with no exponent. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) throw new InputError(`${value} is not a coordinate`);
  const text = String(value);
  if (!text.includes('e')) return text;
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const power = Number(exponent);
  const plain = power < 0 ? `0.${'0'.repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, '0');
  return value < 0 ? `-${plain}` : plain;
}

/** WKT as ECQL takes it: a third ordinate follows the second with no `Z` tag. EWKT if `srid` is given. */
export function printWkt(geometry: Geometry, srid?: number): string {
  const prefix = srid === undefined ? '' : `SRID=${srid};`;
  const name = geometry.type.toUpperCase();
  const body = printBody(geometry);
  return `${prefix}${name}${body === 'EMPTY' ? ' ' : ''}${body}`;
}

function printBody(geometry: Geometry): string {
  switch (geometry.type) {
    case 'Point':
      return printPath(pathsOf(geometry).flat());
    case 'LineString':
      return printPath(geometry.coordinates);
    case 'MultiPoint':
    case 'MultiLineString':
    case 'Polygon':
      return bracket(pathsOf(geometry).map(printPath));
    case 'MultiPolygon':
      return bracket(geometry.coordinates.map((rings) => bracket(rings.map(printPath))));
    case 'GeometryCollection':
      return bracket(geometry.geometries.map((part) => printWkt(part)));
  }
}

function printPath(path: Position[]): string {
  // JSON prints numbers twice as fast. A letter in it is an exponent, or the null of a NaN.
  const json = path.length > 0 && path.every(({ length }) => length === 2) ? JSON.stringify(path) : undefined;
  if (json && !/[en]/.test(json)) {
    return `(${json.slice(2, -2).replaceAll(',', ' ').replaceAll('] [', ', ')})`;
  }
  return bracket(path.map((position) => position.slice(0, 3).map(formatNumber).join(' ')));
}

function bracket(items: string[]): string {
  return items.length === 0 ? 'EMPTY' : `(${items.join(', ')})`;
}

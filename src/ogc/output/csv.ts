import type { Geometry } from 'geojson';
import { parseWkt, printWkt } from '../../geometry/wkt.js';
import { brokenAnswer, textOfBytes, type Rewriter } from './stream.js';
import { changesFeatures, cutGeometries, isCutAway, type Cut, type FeatureView } from './view.js';

interface Row {
  /** As written, quotes included. */
  readonly fields: string[];
  readonly lineEnd: string;
  readonly end: number;
}

const [quote, carriageReturn, lineFeed] = [0x22, 0x0d, 0x0a];

/** CSV has no end mark, so each row is held to the header: an appended exception makes a row that is not one. */
export class CsvRows implements Rewriter {
  private columns?: readonly string[];
  private kept: readonly boolean[] = [];

  constructor(
    private readonly view: FeatureView,
    private readonly separator = ',',
  ) {}

  take(bytes: string): { output: string; taken: number } {
    const changes = changesFeatures(this.view);
    let output = '';
    let taken = 0;
    for (let row = this.rowAt(bytes, 0); row; row = this.rowAt(bytes, taken)) {
      if (!this.columns) this.readHeader(row.fields);
      else if (row.fields.length !== this.columns.length) {
        throw brokenAnswer('a row does not fit the header', bytes);
      } else if (this.view.cut) this.cutFields(row.fields, this.columns, this.view.cut);
      if (changes) {
        output += row.fields.filter((_, index) => this.kept[index]).join(this.separator) + row.lineEnd;
      }
      taken = row.end;
    }
    return { output: changes ? output : bytes.slice(0, taken), taken };
  }

  finish(rest: string): string {
    if (rest || !this.columns) throw brokenAnswer('the CSV is not whole', rest);
    return '';
  }

  private readHeader(fields: readonly string[]): void {
    const { keeps } = this.view;
    this.columns = fields.map((field) => textOfBytes(unquoted(field)));
    if (this.columns[0] !== 'FID') throw brokenAnswer('the CSV has no header', fields.join());
    this.kept = this.columns.map((name, index) => index === 0 || !keeps || keeps.has(name));
  }

  private cutFields(fields: string[], columns: readonly string[], cut: Cut): void {
    const geometries = new Map<string, Geometry>();
    for (const name of cut.geometries.keys()) {
      const wkt = unquoted(fields[columns.lastIndexOf(name)] ?? '');
      if (wkt) geometries.set(name, parseWkt(wkt).geometry);
    }
    const changes = cutGeometries(cut, geometries);
    for (const [name, geometry] of changes) {
      fields[columns.lastIndexOf(name)] = geometry ? `"${printWkt(geometry)}"` : '';
    }
    if (isCutAway(cut, changes)) fields.fill('', 1);
  }

  /** `undefined` if the row is not whole yet. */
  private rowAt(bytes: string, from: number): Row | undefined {
    const fields: string[] = [];
    for (let start = from; ;) {
      const end = this.endOfField(bytes, start);
      if (end >= bytes.length) return undefined;
      fields.push(bytes.slice(start, end));
      start = end + 1;
      if (bytes[end] === this.separator) continue;
      if (bytes[end] === '\n') return { fields, lineEnd: '\n', end: start };
      if (bytes[end] === '\r' && start === bytes.length) return undefined;
      if (bytes.startsWith('\r\n', end)) return { fields, lineEnd: '\r\n', end: start + 1 };
      throw brokenAnswer('an exception interrupts a row', bytes);
    }
  }

  private endOfField(bytes: string, start: number): number {
    let at = start;
    if (bytes.charCodeAt(at) === quote) {
      do at = bytes.indexOf('"', at + 1) + 1 || bytes.length;
      while (bytes.charCodeAt(at) === quote);
      return at;
    }
    const separator = this.separator.charCodeAt(0);
    for (; at < bytes.length; at++) {
      const code = bytes.charCodeAt(at);
      if (code === separator || code === quote || code === carriageReturn || code === lineFeed) break;
    }
    return at;
  }
}

function unquoted(field: string): string {
  return field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field;
}

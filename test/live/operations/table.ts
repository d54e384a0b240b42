import { readFileSync } from 'node:fs';
import { limits, type Limit } from '../sweep/limits.js';

const columns = new Map<string, Limit>([
  ['layer denied', limits.denied],
  ['read filter', limits.filter],
  ['INTERSECT area', limits.intersect],
  ['CLIP area', limits.clip],
  ['hidden attributes', limits.attributes],
  ['styles', limits.styles],
  ['write limits', limits.write],
]);

export interface Cell {
  readonly section: string;
  readonly operation: string;
  readonly column: string;
  readonly limit: Limit;
  readonly says: string;
}

function readCells(): Cell[] {
  const page = readFileSync(new URL('../../../docs/reference/operations.md', import.meta.url), 'utf8');
  const [table] = /^\| operation \|.*(\n\|.*)+/m.exec(page);
  const [[, ...names], , ...rows] = table.split('\n').map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
  let section = '';
  return rows.flatMap(([operation, ...cells]) => {
    const heading = /^\*\*\[(.*)\]/.exec(operation)?.[1];
    section = heading ?? section;
    return heading
      ? []
      : names.map((column, at) => ({
          section,
          operation,
          column,
          limit: columns.get(column),
          says: cells[at],
        }));
  });
}

/** Every cell of the table in docs/reference/operations.md. */
export const cells = readCells();

import { Transform } from 'node:stream';

/** Replaces byte sequences in a stream, with one result however the input is split. */
export function replaceStream(replacements: ReadonlyMap<string, string>): Transform {
  // Latin-1 maps bytes to characters one to one, so whatever is not replaced comes out unchanged.
  const asBytes = (text: string): string => Buffer.from(text).toString('latin1');
  const table = new Map([...replacements].map(([from, to]) => [asBytes(from), asBytes(to)]));
  const needles = [...table.keys()].sort((a, b) => b.length - a.length);
  const pattern = new RegExp(
    needles.map((needle) => needle.replace(/[^\w]/g, '\\$&')).join('|') || '(?!)',
    'g',
  );
  const longest = needles[0]?.length ?? 0;
  let held = '';

  /** Gives out what comes before `safeEnd`, where no match that is still incomplete can start. */
  function release(safeEnd: number): Buffer {
    let output = '';
    let done = 0;
    for (const match of held.matchAll(pattern)) {
      if (match.index >= safeEnd) break;
      output += held.slice(done, match.index) + table.get(match[0]);
      done = match.index + match[0].length;
    }
    const end = Math.max(done, safeEnd);
    output += held.slice(done, end);
    held = held.slice(end);
    return Buffer.from(output, 'latin1');
  }

  return new Transform({
    transform(chunk: Buffer, _encoding, next) {
      held += chunk.toString('latin1');
      next(null, release(held.length - longest));
    },
    flush(next) {
      next(null, release(held.length));
    },
  });
}

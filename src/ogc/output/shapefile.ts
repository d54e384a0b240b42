import { heldBytes, rejectException } from './opaque.js';
import { brokenAnswer, type Rewriter } from './stream.js';
import { endRecord, hasDescriptor, longs, signatures, sizes } from './zip-format.js';

/** The signatures as a `Rewriter` sees them, with one character a byte. */
const marks = {
  entry: longs(signatures.entry).toString('latin1'),
  descriptor: longs(signatures.descriptor).toString('latin1'),
  directory: longs(signatures.directory).toString('latin1'),
  end: longs(signatures.end).toString('latin1'),
};

interface Entry {
  readonly kept: boolean;
  /** Absent when a descriptor follows the data. */
  readonly size?: number;
  read: number;
}

interface Piece {
  readonly output: string;
  readonly length: number;
}

/**
 * Copies a zipped shapefile without its text files. GeoServer adds one that holds the request it was
 * sent, with the rule's filter and its own address. Nothing is inflated or held.
 *
 * No ZIP library fits: yauzl needs the whole file, and fflate ends an entry at the first bytes that look like
 * a descriptor, which the data of a large download holds by chance.
 */
export class ShapefileArchive implements Rewriter {
  private entry?: Entry;
  private written = 0;
  /** Where each kept entry now starts, by name. */
  private readonly offsets = new Map<string, number>();
  private directory = '';

  take(bytes: string): { output: string; taken: number } {
    rejectException(bytes);
    let output = '';
    let taken = 0;
    for (let piece = this.nextPiece(bytes); piece; piece = this.nextPiece(bytes.slice(taken))) {
      output += piece.output;
      this.written += piece.output.length;
      taken += piece.length;
    }
    return { output, taken };
  }

  finish(rest: string): string {
    const whole =
      !this.entry && rest.startsWith(marks.end) && rest.length === sizes.end + numberAt(rest, 20, 2);
    if (!whole) throw brokenAnswer('the archive is not whole, or is over 4 GB', rest);
    const end = endRecord(this.offsets.size, this.directory.length, this.written);
    return this.directory + end.toString('latin1');
  }

  private nextPiece(bytes: string): Piece | undefined {
    if (this.entry) return this.data(bytes, this.entry);
    if (bytes.startsWith(marks.entry)) return this.entryHeader(bytes);
    return bytes.startsWith(marks.directory) ? this.directoryRecord(bytes) : undefined;
  }

  private entryHeader(bytes: string): Piece | undefined {
    const nameEnd = sizes.entry + numberAt(bytes, 26, 2);
    const length = nameEnd + numberAt(bytes, 28, 2);
    if (bytes.length < length) return undefined;
    const name = bytes.slice(sizes.entry, nameEnd);
    const kept = !name.endsWith('.txt');
    if (kept) this.offsets.set(name, this.written);
    this.entry = {
      kept,
      size: numberAt(bytes, 6, 2) & hasDescriptor ? undefined : numberAt(bytes, 18, 4),
      read: 0,
    };
    return { output: kept ? bytes.slice(0, length) : '', length };
  }

  private data(bytes: string, entry: Entry): Piece | undefined {
    const end = entry.size === undefined ? endOfDescribedData(bytes, entry.read) : entry.size - entry.read;
    const isLast = end <= bytes.length;
    const length = isLast ? end : bytes.length - heldBytes;
    if (isLast) this.entry = undefined;
    else if (length <= 0) return undefined;
    entry.read += length;
    return { output: entry.kept ? bytes.slice(0, length) : '', length };
  }

  private directoryRecord(bytes: string): Piece | undefined {
    const nameEnd = sizes.directory + numberAt(bytes, 28, 2);
    const length = nameEnd + numberAt(bytes, 30, 2) + numberAt(bytes, 32, 2);
    if (bytes.length < length) return undefined;
    const offset = this.offsets.get(bytes.slice(sizes.directory, nameEnd));
    if (offset !== undefined) {
      this.directory +=
        bytes.slice(0, 42) + longs(offset).toString('latin1') + bytes.slice(sizes.directory, length);
    }
    return { output: '', length };
  }
}

/** The signature may occur in the data by chance; the true descriptor also states how much data came before it. */
function endOfDescribedData(bytes: string, read: number): number {
  for (let at = bytes.indexOf(marks.descriptor); at !== -1; at = bytes.indexOf(marks.descriptor, at + 1)) {
    if (numberAt(bytes, at + 8, 4) === read + at) return at + sizes.descriptor;
  }
  return Infinity;
}

/** Little-endian. Bytes that have not arrived count as zero. */
function numberAt(bytes: string, at: number, length: number): number {
  let value = 0;
  for (let index = length - 1; index >= 0; index--) value = value * 256 + (bytes.charCodeAt(at + index) || 0);
  return value;
}

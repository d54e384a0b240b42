// The records of a ZIP archive below 4 GB. Numbers are little-endian.

export const signatures = {
  entry: 0x04034b50,
  descriptor: 0x08074b50,
  directory: 0x02014b50,
  end: 0x06054b50,
};

/** The bytes of each record's fixed part. */
export const sizes = { entry: 30, descriptor: 16, directory: 46, end: 22 };

/** The flag of an entry whose size is stated after its data. */
export const hasDescriptor = 0x08;

const shorts = (...values: number[]): Buffer => littleEndian(values, 2);
export const longs = (...values: number[]): Buffer => littleEndian(values, 4);

/** The last record of an archive, with no comment. */
export function endRecord(entries: number, directoryBytes: number, directoryOffset: number): Buffer {
  return Buffer.concat([
    longs(signatures.end),
    shorts(0, 0, entries, entries),
    longs(directoryBytes, directoryOffset),
    shorts(0),
  ]);
}

function littleEndian(values: readonly number[], width: number): Buffer {
  const bytes = Buffer.alloc(values.length * width);
  values.forEach((value, index) => bytes.writeUIntLE(value, index * width, width));
  return bytes;
}

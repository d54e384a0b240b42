import { gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import type { Reply } from './call.js';

export interface Part {
  readonly name: string;
  readonly bytes: Buffer;
}

/** An answer with everything unpacked. */
export interface Contents {
  readonly reply: Reply;
  readonly parts: readonly Part[];
  /** Of all parts but pictures, as it was written. */
  readonly text: string;
  /** The same and the headers, with the escapes of URLs, XML and JavaScript undone. */
  readonly plain: string;
}

const startsWith = (bytes: Buffer, magic: string) => bytes.toString('latin1', 0, magic.length) === magic;

export const isPicture = (bytes: Buffer) =>
  ['\x89PNG', '\xff\xd8\xff', 'GIF8', 'II*\0', 'MM\0*'].some((magic) => startsWith(bytes, magic));

export function contentsOf(reply: Reply): Contents {
  const boundary = /^multipart.*?boundary="?([^";\s]+)/s.exec(
    `${reply.contentType}\n${reply.body.toString('latin1', 0, 300)}`,
  )?.[1];
  const bodies = boundary ? mimeParts(reply.body, boundary) : [reply.body];
  const parts = bodies.flatMap((bytes) => unpack({ name: '', bytes }));
  const text = parts
    .map(({ name, bytes }) => `${name}\n${isPicture(bytes) ? '' : bytes.toString()}`)
    .join('\n');
  const headers = Object.entries(reply.headers).filter(([name]) => name !== 'x-request-id');
  return { reply, parts, text, plain: unescaped(`${headers.join('\n')}\n${text}`) };
}

function unpack({ name, bytes }: Part): Part[] {
  if (startsWith(bytes, 'PK\x03\x04')) return zipEntries(bytes).flatMap(unpack);
  if (startsWith(bytes, '\x1f\x8b')) return unpack({ name, bytes: gunzipSync(bytes) });
  return startsWith(bytes, '%PDF') ? pdfParts(bytes) : [{ name, bytes }];
}

/** Goes by the local headers, so that an entry which the directory leaves out is found too. */
function zipEntries(zip: Buffer): Part[] {
  const entries: Part[] = [];
  for (let at = 0; at !== -1;) {
    const nameEnd = at + 30 + zip.readUInt16LE(at + 26);
    const data = zip.subarray(nameEnd + zip.readUInt16LE(at + 28));
    const [bytes, length] =
      zip.readUInt16LE(at + 8) === 0 ? stored(data, zip.readUInt32LE(at + 18)) : inflated(data);
    entries.push({ name: zip.toString('utf8', at + 30, nameEnd), bytes });
    at = zip.indexOf('PK\x03\x04', zip.length - data.length + length, 'latin1');
  }
  return entries;
}

const stored = (data: Buffer, length: number) => [data.subarray(0, length), length] as const;

function inflated(data: Buffer) {
  const result = inflateRawSync(data, { info: true }) as unknown as {
    buffer: Buffer;
    engine: { bytesWritten: number };
  };
  return [result.buffer, result.engine.bytesWritten] as const;
}

function pdfParts(pdf: Buffer): Part[] {
  const pieces = pdf.toString('latin1').split(/stream\r?\n([^]*?)endstream/);
  return pieces.map((piece, index) => {
    const bytes = Buffer.from(piece, 'latin1');
    if (index % 2 === 0) return { name: '', bytes };
    return {
      name: 'pdf stream',
      bytes: pieces[index - 1].includes('FlateDecode') ? inflateSync(bytes) : bytes,
    };
  });
}

function mimeParts(body: Buffer, boundary: string): Buffer[] {
  const pieces = body.toString('latin1').split(`--${boundary}`).slice(1, -1);
  return pieces.map((piece) => {
    const start = piece.indexOf('\r\n\r\n');
    return Buffer.from(
      piece.slice(start + 4, -2),
      /base64/i.test(piece.slice(0, start)) ? 'base64' : 'latin1',
    );
  });
}

function unescaped(text: string): string {
  const once = (escaped: string) =>
    escaped.replace(/(?:%|\\u00|\\x)([\da-f]{2})|&#(\d{1,3});/gi, (_, hex, decimal) =>
      String.fromCharCode(hex ? parseInt(hex, 16) : Number(decimal)),
    );
  return once(once(text));
}

/** Why the request was refused, if it was. */
export function refusalOf({ reply, text }: Contents): string | undefined {
  const isReport = /<(\w+:)?(Service)?ExceptionReport|^\s*\{"version":"[\d.]+","exceptions"/.test(
    text.slice(0, 900),
  );
  if (!isReport && reply.status < 400) return undefined;
  const [, xml, json] =
    /<(?:\w+:)?(?:ServiceException|ExceptionText)(?: [^>]*)?>([^<]*)|"(?:description|text)":"([^"]*)/.exec(
      text,
    ) ?? [];
  return (xml ?? json ?? `${reply.status} ${text.slice(0, 200)}`).replace(/\s+/g, ' ').trim();
}

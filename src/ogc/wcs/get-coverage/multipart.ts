import { Readable } from 'node:stream';
import { UpstreamError } from '../../../upstream/model.js';
import { relinkDocument } from '../../capabilities/document.js';
import type { Links } from '../../links.js';

/** An answer that is a file, or a MIME message of a description and a file. */
export interface Message {
  readonly file: Buffer;
  /** The same answer around another file. */
  with(file: Buffer, links: Links): Buffer;
}

/** The upstream's address comes in the first tag of the description. */
const linkedBytes = 4096;

export function isMultipart(contentType: string): boolean {
  return /^\s*multipart\//i.test(contentType);
}

export function splitMessage(body: Buffer, contentType: string): Message {
  if (!isMultipart(contentType)) return { file: body, with: (file) => file };
  // WCS 2.0 names the boundary only in the headers that open the body.
  const boundary = /boundary="?([^"\r\n;]+)/.exec(`${contentType}\n${body.toString('latin1', 0, 1024)}`)?.[1];
  const delimiter = `--${boundary}`;
  const description = body.indexOf(`${delimiter}\r\n`);
  const part = body.indexOf(`\r\n${delimiter}\r\n`, description + 1);
  const start = body.indexOf('\r\n\r\n', part) + 4;
  const end = body.indexOf(`\r\n${delimiter}`, start);
  const isLast = body.toString('latin1', end, end + delimiter.length + 4) === `\r\n${delimiter}--`;
  if (description === -1 || part === -1 || end === -1 || !isLast) {
    throw new UpstreamError('BAD_ANSWER', 'GeoServer sent a multipart coverage that is not two whole parts');
  }
  const inBase64 = /^content-transfer-encoding:\s*base64/im.test(body.toString('latin1', part, start));
  return {
    file: inBase64 ? Buffer.from(body.toString('latin1', start, end), 'base64') : body.subarray(start, end),
    with: (file, links) =>
      Buffer.concat([
        relinkHead(body.subarray(0, start), links),
        inBase64 ? Buffer.from(file.toString('base64').replace(/.{76}/g, '$&\r\n'), 'latin1') : file,
        Buffer.from(`\r\n${delimiter}--\r\n`, 'latin1'),
      ]),
  };
}

/** Streams an answer on, with the schema link at its start pointing at the proxy. */
export function relinkedMessage(source: Readable, links: Links): Readable {
  async function* chunks(): AsyncGenerator<Buffer> {
    let head: Buffer | undefined = Buffer.alloc(0);
    for await (const chunk of source as AsyncIterable<Buffer>) {
      if (!head) {
        yield chunk;
      } else if ((head = Buffer.concat([head, chunk])).length >= linkedBytes) {
        yield relinkHead(head, links);
        head = undefined;
      }
    }
    if (head) yield relinkHead(head, links);
  }
  return Readable.from(chunks(), { objectMode: false }).once('close', () => source.destroy());
}

function relinkHead(head: Buffer, links: Links): Buffer {
  const text = head
    .toString('latin1')
    .replace(/schemaLocation="[^"]*"/, (link) => relinkDocument(link, links));
  return Buffer.from(text, 'latin1');
}

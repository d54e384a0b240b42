import { Readable } from 'node:stream';
import { pace } from '../../util/pace.js';
import {
  writeAttributes,
  xmlDeclaration,
  xmlDocument,
  type Attributes,
  type Markup,
} from '../../xml/write.js';

/** What a route answers. */
export interface Answer {
  readonly status?: number;
  readonly type?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Readable;
}

const chunkLength = 64 * 1024;

export const emptyAnswer: Answer = {};

export function textAnswer(text: string | number): Answer {
  return { type: 'text/plain', body: String(text) };
}

export function createdAnswer(id: number, location: string): Answer {
  return { ...textAnswer(id), status: 201, headers: { etag: `"${id}"`, id: String(id), location } };
}

export function xmlAnswer(root: Markup, type = 'text/xml'): Answer {
  return { type, body: `${xmlDocument(root)}\n` };
}

export function jsonAnswer(value: unknown, type = 'application/json'): Answer {
  return { type, body: JSON.stringify(value) };
}

/** A document of any length, written as the client takes it. */
export function streamedAnswer(parts: Iterable<string>, type: string): Answer {
  return { type, body: Readable.from(chunksOf(parts), { objectMode: false }) };
}

/** The parts of an XML list, with each item on a line of its own. */
export function* xmlList<Item>(
  root: string,
  attributes: Attributes,
  items: Iterable<Item>,
  write: (item: Item) => Markup,
): Generator<string> {
  yield `${xmlDeclaration}<${root}${writeAttributes(attributes)}>\n`;
  for (const item of items) yield `${write(item).xml}\n`;
  yield `</${root}>\n`;
}

async function* chunksOf(parts: Iterable<string>): AsyncGenerator<string> {
  let chunk = '';
  for (const part of parts) {
    chunk += part;
    if (chunk.length < chunkLength) continue;
    yield chunk;
    chunk = '';
    await pace();
  }
  yield chunk;
}

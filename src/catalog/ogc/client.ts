import { setImmediate } from 'node:timers/promises';
import { SaxesParser } from 'saxes';
import type { Send } from '../../upstream/model.js';
import { badAnswer } from '../requests.js';

/** GeoServer's answer: the document, or its reason for having none. */
export type Answer =
  { readonly text: string; readonly refusal?: never } | { readonly text?: never; readonly refusal: string };

const exceptionRoot = /<(?:\w+:)?(?:Service)?ExceptionReport[\s>]/;

/** Rejects when the upstream fails, which must never pass for "there is no such thing". */
export async function ask(
  send: Send,
  path: string,
  params: Record<string, string | undefined>,
): Promise<Answer> {
  const response = await send({ path, params });
  const text = await response.text();
  if (exceptionRoot.test(text.slice(0, 500))) {
    return {
      refusal: text
        .slice(0, 4000)
        .replace(/<[^<>]*>/g, ' ')
        .replace(/\s+/g, ' ')
        .trim(),
    };
  }
  if (response.status === 200) return { text };
  if ([400, 401, 403, 404].includes(response.status)) return { refusal: `HTTP ${response.status}` };
  throw badAnswer(`GeoServer answered ${response.status} to ${params.service} ${params.request}`);
}

/** Names are local, and `parent` is that of the enclosing element. */
export interface Visitor {
  open?(name: string, attributes: Readonly<Record<string, string>>, parent: string | undefined): void;
  close?(name: string, text: string, parent: string | undefined): void;
}

const sliceCharacters = 256 * 1024;

/** Reads a document without building a tree, in slices, so that a huge one does not stall the proxy. */
export async function scan(xml: string, root: RegExp, visitor: Visitor): Promise<void> {
  const parser = new SaxesParser();
  const open: string[] = [];
  let text = '';
  parser.on('error', (cause) => {
    throw badAnswer(`GeoServer sent malformed XML: ${cause.message}`, cause);
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (open.length === 0 && !root.test(name)) {
      throw badAnswer(`GeoServer sent an unexpected <${name}> document`);
    }
    visitor.open?.(name, tag.attributes, open.at(-1));
    open.push(name);
    text = '';
  });
  parser.on('text', (content) => (text += content));
  parser.on('cdata', (content) => (text += content));
  parser.on('closetag', () => {
    const name = open.pop() ?? '';
    visitor.close?.(name, text.trim(), open.at(-1));
  });
  for (let at = 0; at < xml.length; at += sliceCharacters) {
    if (at > 0) await setImmediate();
    parser.write(xml.slice(at, at + sliceCharacters));
  }
  parser.close();
}

import { InputError } from '../../text/input-error.js';
import { parseJsonBody } from './json.js';
import type { BodyNode } from './node.js';
import { parseXmlBody } from './xml.js';

export type Syntax = 'xml' | 'json';

export function syntaxOf(text: string): Syntax | undefined {
  const first = /\S/.exec(text)?.[0];
  if (first === '<') return 'xml';
  return first === '{' || first === '[' ? 'json' : undefined;
}

/** Goes by the content unless told otherwise, because scripts label their bodies carelessly. */
export async function parseBody(text: string, syntax = syntaxOf(text)): Promise<BodyNode> {
  if (text.trim() === '') throw new InputError('The body is empty: send XML or JSON');
  if (!syntax) throw new InputError('The body is neither XML nor JSON');
  return syntax === 'xml' ? parseXmlBody(text) : parseJsonBody(text);
}

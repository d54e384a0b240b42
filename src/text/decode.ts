import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError, positionAt } from './input-error.js';

export interface DecodeOptions {
  /** The charset that the transport declares, such as Content-Type's. */
  readonly charset?: string;
  /** The encoding to assume for undeclared bytes that are not UTF-8. Without it they are an error. */
  readonly fallback?: string;
}

const utf8MarkBytes = 3;

/** The one place where outside bytes become text. A byte-order mark beats any declaration. */
export function decodeText(bytes: Uint8Array, { charset, fallback }: DecodeOptions = {}): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = markedEncoding(buffer) ?? charset ?? declaredXmlEncoding(buffer) ?? 'utf-8';
  if (!/^utf-?8$/i.test(encoding)) return decodeAs(buffer, encoding);
  // Not TextDecoder, which is slower and gives strings of two bytes a character.
  if (isUtf8(buffer)) return buffer.toString('utf8', markedEncoding(buffer) ? utf8MarkBytes : 0);
  if (fallback) return decodeAs(buffer, fallback);
  const lossy = buffer.toString('utf8');
  const position = positionAt(lossy, lossy.indexOf('\uFFFD'));
  throw new InputError('The text is not UTF-8: save it as UTF-8, or declare its encoding', position);
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType ?? '')?.[1];
}

/** The type without its parameters, in lower case. */
export function mediaTypeOf(contentType: string | undefined): string {
  return (contentType?.split(';', 1)[0] ?? '').trim().toLowerCase();
}

function markedEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0 && second === 0 && third === 0xfe) return 'utf-32be';
  // UTF-16 without a mark: every format read here starts with an ASCII character.
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}

function declaredXmlEncoding(buffer: Buffer): string | undefined {
  const head = buffer.toString('latin1', 0, 200);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1];
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return declared && /^utf-?(16|32)/i.test(declared) ? undefined : declared;
}

function decodeAs(buffer: Buffer, encoding: string): string {
  // Files labelled Latin-1 are Windows-1252 in practice, as browsers assume too.
  const actual = /^(iso-?8859-1|latin-?1)$/i.test(encoding) ? 'windows-1252' : encoding;
  if (!iconv.encodingExists(actual)) throw new InputError(`Unknown character encoding "${encoding}"`);
  return iconv.decode(buffer, actual);
}

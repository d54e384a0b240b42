/** Where in a text a fault lies. Both count from 1. */
export interface TextPosition {
  readonly line: number;
  readonly column: number;
}

/**
 * Text that cannot be read: bytes, XML, ECQL, WKT and the like. The message is safe to show to
 * whoever wrote the text, and ends with the position where one is known.
 */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    readonly reason: string,
    readonly position?: TextPosition,
    options?: ErrorOptions,
  ) {
    super(position ? `${reason} (line ${position.line}, column ${position.column})` : reason, options);
  }
}

export function positionAt(text: string, offset: number): TextPosition {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) {
    line += 1;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

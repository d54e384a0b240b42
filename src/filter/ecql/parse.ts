import { InputError, positionAt } from '../../text/input-error.js';
import type { Filter } from '../model.js';
import { checkDepth } from '../walk.js';
import { Grammar } from './grammar.js';
import { scan } from './scan.js';

// Analysing the grammar takes a moment, so one instance serves all. Parsing is synchronous.
let shared: Grammar | undefined;

/** @throws InputError with the position of the fault. */
export function parseEcql(text: string): Filter {
  return parse(text, (grammar) => grammar.filter(), checkDepth);
}

/** Reads `f1;f2`. A `;` in a quoted text or after `SRID=n` does not split. */
export function parseEcqlList(text: string): Filter[] {
  return parse(
    text,
    (grammar) => grammar.filters(),
    (filters) => filters.map((filter) => checkDepth(filter)),
  );
}

function parse<T>(text: string, rule: (grammar: Grammar) => T, check: (result: T) => T): T {
  const grammar = (shared ??= new Grammar());
  grammar.input = scan(text);
  try {
    const result = rule(grammar);
    const [fault] = grammar.errors;
    if (!fault) return check(result);
    const offset = Number.isNaN(fault.token.startOffset) ? text.length : fault.token.startOffset;
    throw new InputError(fault.message, positionAt(text, offset));
  } catch (error) {
    // What builds the tree knows nothing of the text.
    if (!(error instanceof InputError) || error.position) throw error;
    throw new InputError(error.reason, positionAt(text, grammar.offset));
  } finally {
    grammar.input = [];
  }
}

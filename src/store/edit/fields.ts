import { StoreError } from '../errors.js';

const maxNameLength = 255;
const maxTextLength = 4096;

export function invalid(field: string, reason: string): StoreError {
  return new StoreError('INVALID', `Invalid ${field}: ${reason}`);
}

/** Refuses what one of the engines would cut short or change. */
export function checkText(field: string, text: string): string {
  if (text.length > maxTextLength) throw invalid(field, `it is longer than ${maxTextLength} characters`);
  if (/[\0\p{Surrogate}]/u.test(text)) throw invalid(field, 'it holds a character that cannot be stored');
  return text;
}

export function checkName(field: string, name: string): string {
  if (name.trim() === '') throw invalid(field, 'it is missing');
  if (name === '*') throw invalid(field, '* means "any" in a rule, and cannot be a name');
  if (name.length > maxNameLength) throw invalid(field, `it is longer than ${maxNameLength} characters`);
  if (/\p{Control}/u.test(name)) throw invalid(field, 'it holds a control character');
  return checkText(field, name);
}

/** An absent value keeps the stored one, and an empty one clears it. */
export function mergeText(
  field: string,
  given: string | undefined,
  stored: string | undefined,
): string | undefined {
  if (given === undefined) return stored;
  return given === '' ? undefined : checkText(field, given);
}

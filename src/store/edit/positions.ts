import { StoreError } from '../errors.js';
import type { Position } from '../model.js';

/** Leaves room to shift, and to subtract one priority from another, without losing a digit. */
const maxPriority = 1e15;

interface Ordered {
  readonly size: number;
  at(index: number): { readonly priority: number } | undefined;
}

export function checkPriority(priority: number): number {
  // Adding 0 turns -0 into 0.
  if (Number.isInteger(priority) && Math.abs(priority) <= maxPriority) return priority + 0;
  throw new StoreError(
    'INVALID',
    `Invalid priority: ${priority} is not a whole number within ±${maxPriority}`,
  );
}

/** The priority that a new rule takes. Whoever holds it has to shift. */
export function priorityAt(list: Ordered, { kind, value }: Position): number {
  if (kind === 'fixedPriority') return checkPriority(value);
  if (!Number.isInteger(value) || value < 0) {
    throw new StoreError('INVALID', `Invalid position: ${kind} must be a whole number from 0, not ${value}`);
  }
  const priorityOf = (index: number): number => list.at(index)?.priority ?? 0;
  if (list.size === 0) return 1;
  if (kind === 'offsetFromTop') return value < list.size ? priorityOf(value) : priorityOf(list.size - 1) + 1;
  return value < list.size ? priorityOf(list.size - 1 - value) + 1 : priorityOf(0);
}

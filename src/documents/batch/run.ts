import { isUnavailable, StoreError } from '../../store/errors.js';
import type { Ref, Transaction } from '../../store/model.js';
import { InputError, messageOf } from '../../text/input-error.js';
import { pace } from '../../util/pace.js';
import { faultAt, pathOf, PlacedError, type BodyNode } from '../body/node.js';
import type { Operation, Service } from './read.js';

/** The edits of one kind of thing in one dialect. A route and a batch operation run the same one. */
export interface Edits {
  insert(tx: Transaction, payload: BodyNode): Promise<{ readonly id: number }>;
  update(tx: Transaction, target: Ref, payload: BodyNode): Promise<unknown>;
  delete(tx: Transaction, target: Ref, cascade: boolean): Promise<unknown>;
}

export type EditsByService = Readonly<Partial<Record<Service, Edits>>>;

export async function runBatch(
  tx: Transaction,
  operations: readonly Operation[],
  edits: EditsByService,
): Promise<void> {
  await forEachPlaced(operations, (operation) => run(tx, operation, edits));
}

/** Works through the items of a document in order. An error keeps its kind, and gains the item's place. */
export async function forEachPlaced<Item extends { readonly node: BodyNode }>(
  items: Iterable<Item>,
  work: (item: Item) => unknown,
): Promise<void> {
  for (const item of items) {
    try {
      await work(item);
    } catch (cause) {
      if (isUnavailable(cause) || cause instanceof PlacedError) throw cause;
      const message = `${pathOf(item.node)} at line ${item.node.line}: ${messageOf(cause)}`;
      if (cause instanceof StoreError && cause.code !== 'INVALID') {
        throw new StoreError(cause.code, message, { cause });
      }
      const isBadInput = cause instanceof InputError || cause instanceof StoreError;
      throw isBadInput ? new InputError(message, undefined, { cause }) : cause;
    }
    await pace();
  }
}

/** A rule has no name, so its operations always carry an id. */
export function idOf(target: Ref): number {
  if ('id' in target) return target.id;
  throw new InputError('A rule is identified by its id');
}

function run(tx: Transaction, operation: Operation, edits: EditsByService): Promise<unknown> {
  const service = edits[operation.service];
  if (!service) throw faultAt(operation.node, `the service must be one of ${Object.keys(edits).join(', ')}`);
  switch (operation.type) {
    case 'insert':
      return service.insert(tx, operation.payload);
    case 'update':
      return service.update(tx, operation.target, operation.payload);
    case 'delete':
      return service.delete(tx, operation.target, operation.cascade);
    case 'addGroup':
      return tx.users.join(operation.user, operation.group);
    case 'delGroup':
      return tx.users.leave(operation.user, operation.group);
  }
}

import type { Store } from '../store/model.js';
import { merge } from './apply.js';
import { readPath } from './file.js';
import type { Report } from './model.js';

/** Fills a store that nobody has written to yet. Any other store is left alone, and the file unread. */
export function seedStore(store: Store, path: string): Promise<Report | undefined> {
  return store.write('seed', async (tx) =>
    tx.isNew ? merge(store, tx, await readPath(path), true) : undefined,
  );
}

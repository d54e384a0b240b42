import { isDeepStrictEqual } from 'node:util';
import { pace } from '../../util/pace.js';
import { StoreError } from '../errors.js';
import { hashSecret, isExpired, newSecret } from '../keys.js';
import type { Entity, Key, KeyEditor, Ref, Table, TableEditor } from '../model.js';
import type { TableDraft } from '../table.js';
import { checkName, invalid, mergeText } from './fields.js';
import type { Counter, Journal } from './journal.js';
import type { Base } from './merge.js';

interface EntityKind<T extends Entity, Fields> {
  readonly counter: Counter;
  merge(base: Base<T>, fields: Fields): T | Promise<T>;
  /** Lets go of all that refers to the entity, or throws. */
  release(entity: T, cascade: boolean): Promise<void>;
}

/** Adds edits to a live view of the draft. */
function withReads<T extends Entity, Edits>(draft: TableDraft<T>, edits: Edits): Table<T> & Edits {
  return {
    ...edits,
    get size() {
      return draft.size;
    },
    byId: (id: number) => draft.byId(id),
    byName: (name: string) => draft.byName(name),
    get: (ref: Ref) => draft.get(ref),
    list: () => draft.list(),
  };
}

export function entityEditor<T extends Entity & { readonly extId?: string }, Fields>(
  draft: TableDraft<T>,
  journal: Journal,
  kind: EntityKind<T, Fields>,
): TableEditor<T, Fields> {
  function put(entity: T): T {
    const holder = entity.extId === undefined ? undefined : draft.byExtId(entity.extId);
    if (holder && holder.id !== entity.id) {
      throw new StoreError('DUPLICATE', `${draft.noun} ${holder.name} already has the extId ${entity.extId}`);
    }
    return draft.put(entity);
  }

  return withReads<T, Omit<TableEditor<T, Fields>, keyof Table<T>>>(draft, {
    async insert(fields: Fields & { readonly name: string }): Promise<T> {
      await pace();
      const name = checkName('name', fields.name);
      const base = { id: journal.nextId(kind.counter), name, createdAt: journal.at } as Base<T>;
      const entity = await kind.merge(base, fields);
      if (draft.byName(name)) throw new StoreError('DUPLICATE', `${draft.noun} already exists: ${name}`);
      return put(entity);
    },

    async update(ref: Ref, fields: Fields): Promise<T> {
      await pace();
      const stored = draft.get(ref);
      const entity = await kind.merge(stored, fields);
      return isDeepStrictEqual(entity, stored) ? stored : put(entity);
    },

    async delete(ref: Ref, { cascade = false }: { readonly cascade?: boolean } = {}): Promise<void> {
      await pace();
      const entity = draft.get(ref);
      await kind.release(entity, cascade);
      draft.remove(entity.id);
    },
  });
}

function checkExpiry(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const time = new Date(text);
  if (Number.isNaN(time.getTime())) throw invalid('expiresAt', 'it is not an ISO 8601 time');
  return time.toISOString();
}

export function keyEditor(draft: TableDraft<Key>, journal: Journal): KeyEditor {
  return withReads<Key, Omit<KeyEditor, keyof Table<Key>>>(draft, {
    async issue(fields) {
      await pace();
      const secret = newSecret();
      const key = draft.put({
        id: journal.nextId('key'),
        name: hashSecret(secret),
        createdAt: journal.at,
        purpose: fields.purpose,
        userName: checkName('user', fields.userName),
        roles: fields.roles.map((role) => checkName('roles', role)),
        description: mergeText('description', fields.description, undefined),
        expiresAt: checkExpiry(fields.expiresAt),
      });
      if (key.purpose === 'session') {
        for (const old of draft.values()) {
          if (old.purpose === 'session' && isExpired(old)) draft.remove(old.id);
        }
      }
      return { key, secret };
    },

    async setExpiry(id, expiresAt) {
      return draft.put({ ...draft.get({ id }), expiresAt: checkExpiry(expiresAt) });
    },

    async revoke(id) {
      draft.remove(draft.get({ id }).id);
    },
  });
}

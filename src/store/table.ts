import { StoreError } from './errors.js';
import type { Entity, Ref, Table } from './model.js';

export interface TableChange<T> {
  readonly put: readonly T[];
  readonly deleted: readonly number[];
}

type Row = Entity & { readonly extId?: string };

interface Indexes<T> {
  readonly ids: Map<number, T>;
  readonly names: Map<string, T>;
  readonly extIds: Map<string, T>;
}

export class EntityTable<T extends Row> implements Table<T> {
  protected sorted?: readonly T[];

  /** `noun` is for messages, such as "User". */
  constructor(
    readonly noun: string,
    protected indexes: Indexes<T> = { ids: new Map(), names: new Map(), extIds: new Map() },
  ) {}

  get size(): number {
    return this.indexes.ids.size;
  }

  byId(id: number): T | undefined {
    return this.indexes.ids.get(id);
  }

  byName(name: string): T | undefined {
    return this.indexes.names.get(name);
  }

  byExtId(extId: string): T | undefined {
    return this.indexes.extIds.get(extId);
  }

  get(ref: Ref): T {
    const found = 'id' in ref ? this.byId(ref.id) : this.byName(ref.name);
    if (found) return found;
    throw new StoreError('NOT_FOUND', `${this.noun} not found: ${'id' in ref ? `id ${ref.id}` : ref.name}`);
  }

  list(): readonly T[] {
    return (this.sorted ??= [...this.values()].sort((a, b) => (a.name < b.name ? -1 : 1)));
  }

  /** In no set order. */
  values(): Iterable<T> {
    return this.indexes.ids.values();
  }

  with({ put, deleted }: TableChange<T>): EntityTable<T> {
    if (put.length + deleted.length === 0) return this;
    const draft = new TableDraft(this.noun, this.indexes);
    for (const id of deleted) draft.remove(id);
    for (const row of put) draft.put(row);
    return new EntityTable(this.noun, draft.indexes);
  }

  draft(): TableDraft<T> {
    return new TableDraft(this.noun, this.indexes);
  }
}

/** A table being edited. It copies the indexes that it was given on its first write. */
export class TableDraft<T extends Row> extends EntityTable<T> {
  readonly #touched = new Set<number>();

  put(row: T): T {
    this.remove(row.id);
    this.indexes.ids.set(row.id, row);
    this.indexes.names.set(row.name, row);
    if (row.extId !== undefined) this.indexes.extIds.set(row.extId, row);
    return row;
  }

  remove(id: number): void {
    if (this.#touched.size === 0) {
      const { ids, names, extIds } = this.indexes;
      this.indexes = { ids: new Map(ids), names: new Map(names), extIds: new Map(extIds) };
    }
    this.#touched.add(id);
    this.sorted = undefined;
    const row = this.byId(id);
    if (!row) return;
    this.indexes.ids.delete(id);
    this.indexes.names.delete(row.name);
    if (row.extId !== undefined && this.byExtId(row.extId) === row) this.indexes.extIds.delete(row.extId);
  }

  change(): TableChange<T> {
    const ids = [...this.#touched];
    return { put: ids.flatMap((id) => this.byId(id) ?? []), deleted: ids.filter((id) => !this.byId(id)) };
  }
}

import { InputError } from '../../text/input-error.js';
import { pace } from '../../util/pace.js';
import { StoreError } from '../errors.js';
import type { Placed, Position, Precondition, RuleEditor } from '../model.js';
import { versionOf } from '../version.js';
import type { Event, Journal } from './journal.js';
import { checkPriority, priorityAt } from './positions.js';
import type { AnyContent, ListOf, RuleKind } from './rule-kinds.js';

const referenceFields = ['userName', 'roleName', 'instance'] as const;
export type ReferenceField = (typeof referenceFields)[number];

/** Not a spread, which on Node.js 20 gives each object a shape of its own when keys follow it. */
function placed<Content extends object>(content: Content, id: number, priority: number): Placed<Content> {
  return Object.assign({}, content, { id, priority });
}

/** Each edit checks all that can fail before it changes anything. Priorities stay distinct. */
export class RulesDraft<Content extends AnyContent> implements RuleEditor<Content> {
  /** The rules whose rows have to be written or deleted: those edited, and those that now follow another. */
  readonly touched = new Set<number>();
  /** Ids by the name they refer to. Built on first use, and may hold rules that have changed since. */
  #references?: Map<string, Set<number>>;

  constructor(
    private readonly kind: RuleKind<Content>,
    private readonly journal: Journal,
  ) {}

  get #rules(): ListOf<Content> {
    return this.kind.listOf(this.journal.policy);
  }

  get size(): number {
    return this.#rules.size;
  }

  get(id: number): Placed<Content> {
    const rule = this.#rules.get(id);
    if (!rule) throw new StoreError('NOT_FOUND', `${this.kind.noun} not found: id ${id}`);
    return rule;
  }

  list(): readonly Placed<Content>[] {
    return [...this.#rules];
  }

  async insert(content: Content, position: Position): Promise<Placed<Content>> {
    await pace();
    const priority = priorityAt(this.#rules, position);
    const rule = placed(this.#validate(content), this.journal.nextId(this.kind.subject), priority);
    this.#makeRoom(priority, 1);
    this.#put(rule);
    this.#record('insert', null, rule);
    return rule;
  }

  async update(
    id: number,
    content: Content,
    options: Precondition & { readonly priority?: number } = {},
  ): Promise<Placed<Content>> {
    await pace();
    const before = this.#current(id, options);
    const priority = options.priority === undefined ? before.priority : checkPriority(options.priority);
    const rule = placed(this.#validate(content, id), id, priority);
    const edited = versionOf(rule) !== versionOf(before);
    if (!edited && priority === before.priority) return before;
    if (priority !== before.priority) this.#makeRoom(priority, 1);
    this.#put(rule);
    this.#record(edited ? 'update' : 'move', before, rule);
    return rule;
  }

  async delete(id: number, options: Precondition = {}): Promise<void> {
    await pace();
    const before = this.#current(id, options);
    this.#touch(before);
    this.journal.apply({ kind: this.kind.delete, id });
    this.#record('delete', before, null);
  }

  async move(ids: readonly number[], target: number): Promise<Placed<Content>[]> {
    const first = checkPriority(target);
    const rules = [...new Set(ids)].map((id) => this.get(id)).sort((a, b) => a.priority - b.priority);
    if (rules.length > 0) this.#makeRoom(first, rules.length);
    const moved: Placed<Content>[] = [];
    for (const before of rules) {
      const rule = { ...before, priority: first + moved.length };
      this.#put(rule);
      this.#record('move', before, rule);
      moved.push(rule);
      await pace();
    }
    return moved;
  }

  async clear(): Promise<void> {
    if (this.size === 0) return;
    for (const rule of this.#rules) {
      this.touched.add(rule.id);
      this.#record('delete', rule, null);
      await pace();
    }
    this.journal.apply({ kind: this.kind.clear });
  }

  /** The ids of the rules that hold this name in this field. */
  async naming(field: ReferenceField, name: string): Promise<number[]> {
    if (!this.#references) {
      this.#references = new Map();
      for (const rule of this.#rules) {
        this.#noteReferences(rule);
        await pace();
      }
    }
    const ids = this.#references.get(`${field}:${name}`) ?? [];
    return [...ids].filter((id) => this.#rules.get(id)?.[field] === name);
  }

  #noteReferences(rule: Placed<Content>): void {
    if (!this.#references) return;
    for (const field of referenceFields) {
      if (rule[field] === undefined) continue;
      const key = `${field}:${rule[field]}`;
      this.#references.set(key, (this.#references.get(key) ?? new Set<number>()).add(rule.id));
    }
  }

  #current(id: number, { ifVersion }: Precondition): Placed<Content> {
    const rule = this.get(id);
    if (ifVersion === undefined || ifVersion === versionOf(rule)) return rule;
    throw new StoreError('STALE', `${this.kind.noun} ${id} has been changed since it was read`);
  }

  #validate(content: Content, ownId?: number): Content {
    let valid: Content;
    try {
      valid = this.kind.validate(content);
    } catch (error) {
      throw error instanceof InputError ? new StoreError('INVALID', error.message, { cause: error }) : error;
    }
    const twin = (this.#rules as ListOf<AnyContent>).duplicateOf(valid, ownId);
    // Older GeoNode forgives a failed insert only if the answer holds the first two words.
    if (twin) throw new StoreError('DUPLICATE', `Duplicate Rule: rule ${twin.id} matches the same requests`);
    return valid;
  }

  #makeRoom(from: number, count: number): void {
    if (!this.#rules.occupies(from, count)) return;
    this.#touchFirstFrom(from);
    this.journal.apply({ kind: this.kind.shift, from, by: count });
  }

  #put(rule: Placed<Content>): void {
    const old = this.#rules.get(rule.id);
    if (old) this.#touch(old);
    this.journal.apply(this.kind.put(rule));
    this.#touch(rule);
    this.#noteReferences(rule);
  }

  #touch({ id, priority }: Placed<Content>): void {
    this.touched.add(id);
    this.#touchFirstFrom(priority + 1);
  }

  #touchFirstFrom(priority: number): void {
    const rule = this.#rules.at(this.#rules.countBelow(priority));
    if (rule) this.touched.add(rule.id);
  }

  #record(action: Event['action'], before: Placed<Content> | null, after: Placed<Content> | null): void {
    const ruleId = (before ?? after)?.id ?? null;
    this.journal.events.push({ subject: this.kind.subject, ruleId, action, before, after });
  }
}

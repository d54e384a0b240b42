import type { AdminRule, Rule, RuleMatch } from '../model.js';
import { assign, forEachValue, type IntMap, lookUp } from './int-map.js';
import { hashOf, MatchIndex, patternHash, type Probe } from './match-index.js';
import { byPlace, Order, type Place } from './order.js';
import { isSamePattern, type Pattern, patternOf } from './pattern.js';

/** One version of a rule. It outlives shifts, so only the list knows its priority. */
export interface Entry<R> {
  readonly id: number;
  /** Tells this version from every other in the process. */
  readonly serial: number;
  readonly rule: Omit<R, 'priority'>;
  readonly pattern: Pattern;
}

interface Tables<R> {
  readonly byId: IntMap<Entry<R>>;
  /** The rules that may not be repeated, by the hash of all their match fields, then by id. */
  readonly unique: IntMap<IntMap<Entry<R>>>;
  readonly index: MatchIndex<Entry<R>>;
  readonly dated: number;
}

let serials = 0;

/** Rules in the order of their priorities, ties by id. Immutable: a change shares nearly all with the old list. */
export class RuleList<R extends Rule | AdminRule> {
  private constructor(
    private readonly order: Order,
    private readonly tables: Tables<R>,
  ) {}

  /** The ids must be distinct. */
  static of<R extends Rule | AdminRule>(rules: readonly R[]): RuleList<R> {
    let tables: Tables<R> = { byId: undefined, unique: undefined, index: new MatchIndex(), dated: 0 };
    for (const rule of rules) tables = file(tables, entryOf(rule), true);
    return new RuleList(Order.of(rules), tables);
  }

  get size(): number {
    return this.order.size;
  }

  /** Whether some rule depends on the day. */
  get hasDates(): boolean {
    return this.tables.dated > 0;
  }

  get index(): Pick<MatchIndex<Entry<R>>, 'mayName' | 'significantBits'> {
    return this.tables.index;
  }

  get(id: number): R | undefined {
    return lookUp(this.tables.byId, id) && this.ruleAt({ id, priority: this.order.priorityOf(id) });
  }

  /** A negative index counts from the end. */
  at(index: number): R | undefined {
    const start = index < 0 ? index + this.size : index;
    return start < 0 ? undefined : this.slice(start, start + 1)[0];
  }

  slice(start = 0, end = this.size): R[] {
    const rules: R[] = [];
    for (const place of this.order.from(start)) {
      if (start + rules.length >= end) break;
      rules.push(this.ruleAt(place));
    }
    return rules;
  }

  *[Symbol.iterator](): Generator<R> {
    for (const place of this.order.from(0)) yield this.ruleAt(place);
  }

  /** The index of the first rule with this priority or a later one. */
  countBelow(priority: number): number {
    return this.order.countBelow(priority);
  }

  /** Whether some rule holds one of `count` priorities, starting at `from`. */
  occupies(from: number, count = 1): boolean {
    return this.countBelow(from + count) > this.countBelow(from);
  }

  /** Another rule with the same match fields. LIMIT rules neither have duplicates nor are any. */
  duplicateOf(content: RuleMatch & Pick<R, 'access'>, exceptId?: number): R | undefined {
    if (content.access === 'LIMIT') return undefined;
    const pattern = patternOf(content);
    let duplicate: R | undefined;
    forEachValue(lookUp(this.tables.unique, uniqueHash(pattern)), (entry) => {
      if (entry.id !== exceptId && isSamePattern(entry.pattern, pattern)) duplicate ??= this.get(entry.id);
    });
    return duplicate;
  }

  /** The rules that fit a probe, whatever their dates, in order. */
  find(probe: Probe): Entry<R>[] {
    const found = this.tables.index.find(probe);
    if (found.length < 2) return found;
    return found
      .map((entry) => ({ entry, id: entry.id, priority: this.order.priorityOf(entry.id) }))
      .sort(byPlace)
      .map(({ entry }) => entry);
  }

  /** Adds a rule, or replaces the one with its id. No other rule moves. */
  put(rule: R): RuleList<R> {
    const { order, tables } = this.delete(rule.id);
    return new RuleList(order.insert(rule), file(tables, entryOf(rule), true));
  }

  delete(id: number): RuleList<R> {
    const entry = lookUp(this.tables.byId, id);
    return entry ? new RuleList(this.order.remove(id), file(this.tables, entry, false)) : this;
  }

  /** Every priority from `from` on gains `by`. */
  shift(from: number, by: number): RuleList<R> {
    if (by < 0) throw new RangeError('Priorities shift upwards only');
    return new RuleList(this.order.shift(from, by), this.tables);
  }

  private ruleAt({ id, priority }: Place): R {
    return { ...lookUp(this.tables.byId, id)?.rule, priority } as R;
  }
}

function entryOf<R extends Rule | AdminRule>(rule: R): Entry<R> {
  return { id: rule.id, serial: ++serials, rule, pattern: patternOf(rule) };
}

/** Enters a rule in every table, or takes it out. */
function file<R extends Rule | AdminRule>(tables: Tables<R>, entry: Entry<R>, present: boolean): Tables<R> {
  const { id, pattern, rule } = entry;
  const value = present ? entry : undefined;
  const hash = uniqueHash(pattern);
  const { unique } = tables;
  return {
    byId: assign(tables.byId, id, value),
    unique: rule.access === 'LIMIT' ? unique : assign(unique, hash, assign(lookUp(unique, hash), id, value)),
    index: present ? tables.index.add(entry) : tables.index.remove(entry),
    dated: tables.dated + ((pattern.validAfter ?? pattern.validBefore) ? (present ? 1 : -1) : 0),
  };
}

function uniqueHash(pattern: Pattern): number {
  return hashOf(hashOf(patternHash(pattern), pattern.validAfter), pattern.validBefore);
}

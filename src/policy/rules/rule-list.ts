import type { AdminRule, Rule, RuleMatch } from '../model.js';
import { type Bucket, fileIn, type Filing, itemsOf } from './bucket.js';
import { assign, assignInPlace, type IntMap, lookUp } from './int-map.js';
import { MatchIndex, type Probe } from './match-index.js';
import { Order, type Place } from './order.js';
import { isSamePattern, type Pattern, patternHash, patternOf } from './pattern.js';
import { Ranks } from './ranks.js';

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
  /** The rules that may not be repeated, by the hash of all their match fields. */
  readonly unique: IntMap<Bucket<Entry<R>>>;
  readonly index: MatchIndex<Entry<R>>;
  readonly dated: number;
}

const loading: Filing = { present: true, assign: assignInPlace };
const adding: Filing = { present: true, assign };
const removing: Filing = { present: false, assign };

const rulesPerPause = 500;

let serials = 0;

/** Rules in the order of their priorities, ties by id. Immutable: a change shares nearly all with the old list. */
export class RuleList<R extends Rule | AdminRule> {
  private ranks?: Ranks;

  private constructor(
    private readonly order: Order,
    private readonly tables: Tables<R>,
  ) {}

  /** The ids must be distinct. */
  static of<R extends Rule | AdminRule>(rules: readonly R[]): RuleList<R> {
    return new RuleList(Order.of(rules), rules.reduce<Tables<R>>(loadInto, emptyTables()));
  }

  /** Like `of`, and awaits `pause` now and then. */
  static async load<R extends Rule | AdminRule>(
    rules: readonly R[],
    pause: () => Promise<void>,
  ): Promise<RuleList<R>> {
    let tables = emptyTables<R>();
    for (let start = 0; start < rules.length; start += rulesPerPause) {
      tables = rules.slice(start, start + rulesPerPause).reduce<Tables<R>>(loadInto, tables);
      await pause();
    }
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
    return this.entry(id) && this.ruleAt({ id, priority: this.order.priorityOf(id) });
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
    const duplicate = itemsOf(lookUp(this.tables.unique, patternHash(pattern))).find(
      (entry) => entry.id !== exceptId && isSamePattern(entry.pattern, pattern),
    );
    return duplicate && this.get(duplicate.id);
  }

  /** In order. */
  *entries(): Generator<Entry<R>> {
    for (const ids of this.order.runs()) yield* ids.flatMap((id) => this.entry(id) ?? []);
  }

  private entry(id: number): Entry<R> | undefined {
    return lookUp(this.tables.byId, id);
  }

  /** The rules that fit a probe, whatever their dates, in no particular order. */
  find(probe: Probe): Entry<R>[] {
    return this.tables.index.find(probe);
  }

  /** The index of a rule of this list. */
  private rankOf(id: number): number {
    return (this.ranks ??= new Ranks(this.order.runs(), this.size)).of(id);
  }

  /** Sorts rules of this list into its order, in place. */
  sort(entries: Entry<R>[]): Entry<R>[] {
    return entries.length < 2 ? entries : entries.sort((a, b) => this.rankOf(a.id) - this.rankOf(b.id));
  }

  /** Adds a rule, or replaces the one with its id. No other rule moves. */
  put(rule: R): RuleList<R> {
    const { order, tables } = this.delete(rule.id);
    return new RuleList(order.insert(rule), file(tables, entryOf(rule), adding));
  }

  delete(id: number): RuleList<R> {
    const entry = this.entry(id);
    return entry ? new RuleList(this.order.remove(id), file(this.tables, entry, removing)) : this;
  }

  /** Every priority from `from` on gains `by`. */
  shift(from: number, by: number): RuleList<R> {
    if (by < 0) throw new RangeError('Priorities shift upwards only');
    return new RuleList(this.order.shift(from, by), this.tables);
  }

  private ruleAt({ id, priority }: Place): R {
    // Several times as fast as a spread, which counts in a list of 100,000.
    return Object.assign({}, this.entry(id)?.rule, { priority }) as R;
  }
}

function emptyTables<R>(): Tables<R> {
  return { byId: undefined, unique: undefined, index: new MatchIndex(), dated: 0 };
}

function loadInto<R extends Rule | AdminRule>(tables: Tables<R>, rule: R): Tables<R> {
  return file(tables, entryOf(rule), loading);
}

function entryOf<R extends Rule | AdminRule>(rule: R): Entry<R> {
  return { id: rule.id, serial: ++serials, rule, pattern: patternOf(rule) };
}

/** Enters a rule in every table, or takes it out. */
function file<R extends Rule | AdminRule>(tables: Tables<R>, entry: Entry<R>, filing: Filing): Tables<R> {
  const { id, pattern, rule } = entry;
  const { present } = filing;
  let { unique, dated } = tables;
  if (rule.access !== 'LIMIT') {
    const hash = patternHash(pattern);
    unique = filing.assign(unique, hash, fileIn(lookUp(unique, hash), entry, filing));
  }
  if (pattern.validAfter ?? pattern.validBefore) dated += present ? 1 : -1;
  const byId = filing.assign(tables.byId, id, present ? entry : undefined);
  return { byId, unique, dated, index: tables.index.file(entry, filing) };
}

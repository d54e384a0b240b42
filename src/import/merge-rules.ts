import type { AnyContent, RuleKind } from '../documents/rules/model.js';
import { untied } from '../documents/rules/order.js';
import { patternOf } from '../policy/rules/pattern.js';
import type { Placed, Transaction } from '../store/model.js';
import { addTo } from '../util/maps.js';
import type { MergeOptions, Ranked, Report } from './model.js';

/** Gives each rule its content and priority, reusing the stored rule that is the same one. */
export async function mergeRules<Content extends AnyContent>(
  tx: Transaction,
  kind: RuleKind<Content>,
  given: readonly Ranked<Content>[],
  { replace, report }: MergeOptions,
): Promise<void> {
  const editor = kind.editorIn(tx);
  const unclaimed = idsByIdentity(editor.list());
  const rules = reachable(untied(given), report).map((rule) => ({
    ...rule,
    id: unclaimed.get(identityOf(rule.content))?.pop(),
  }));

  for (const id of replace ? [...unclaimed.values()].flat() : []) {
    const stored = editor.get(id);
    await editor.delete(id);
    report.changes.push({ action: 'remove', kind: kind.noun, name: describe(stored, stored.priority) });
  }
  // In rising order, so that no later rule shifts an earlier one off its priority.
  for (const { id, content, priority } of rules) {
    const before = id === undefined ? undefined : editor.get(id);
    const isKept = before?.priority === priority && meaningOf(kind.validate(before)) === meaningOf(content);
    if (!before) await editor.insert(content, { kind: 'fixedPriority', value: priority });
    else if (!isKept) await editor.update(before.id, content, { priority });
    const action = before ? (isKept ? 'keep' : 'change') : 'add';
    report.changes.push({ action, kind: kind.noun, name: describe(content, priority) });
  }
}

/** Each list has the last rule first. */
function idsByIdentity<Content extends AnyContent>(rules: readonly Placed<Content>[]): Map<string, number[]> {
  const ids = new Map<string, number[]>();
  for (const rule of rules.toReversed()) addTo(ids, identityOf(rule), rule.id);
  return ids;
}

/** Of two deciding rules with one match, the later is never reached, and cannot be stored. */
function reachable<Content extends AnyContent>(
  rules: readonly Ranked<Content>[],
  report: Report,
): Ranked<Content>[] {
  const first = new Map<string, number>();
  return rules.filter(({ content, priority }) => {
    if (content.access === 'LIMIT') return true;
    const identity = identityOf(content);
    const earlier = first.get(identity);
    if (earlier === undefined) first.set(identity, priority);
    else {
      report.warnings.push(
        `${describe(content, priority)} is left out: the rule at ${earlier} has the same match`,
      );
    }
    return earlier === undefined;
  });
}

/** LIMIT rules may share a match, so their limits are part of what they are. */
function identityOf(content: AnyContent): string {
  return JSON.stringify([patternOf(content), content.access === 'LIMIT' && meaningOf(content.limits ?? {})]);
}

/** The same for two spellings of one content: the APIs differ in letter case and in stating the default. */
function meaningOf(content: object): string {
  return JSON.stringify(content, (key, value: unknown) => {
    if (key === 'spatialFilterType' && value === 'INTERSECT') return undefined;
    if (typeof value === 'string') {
      return key === 'service' || key === 'request' ? value.toUpperCase() : value;
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function describe(content: AnyContent, priority: number): string {
  const match = Object.entries(content).filter(
    ([key, value]) => typeof value === 'string' && key !== 'access',
  );
  return [`${priority}:`, content.access, ...match.map(([key, value]) => `${key}=${String(value)}`)].join(
    ' ',
  );
}

import { forEachPlaced } from '../documents/batch/run.js';
import { keyOf, readFields } from '../documents/body/fields.js';
import { faultAt, type BodyNode } from '../documents/body/node.js';
import * as embedded from '../documents/embedded/read-rules.js';
import { contentOf } from '../documents/rules/apply.js';
import { adminRuleKind, ruleKind } from '../documents/rules/kinds.js';
import type { AnyContent, RuleInput, RuleKind } from '../documents/rules/model.js';
import { untied } from '../documents/rules/order.js';
import * as standalone from '../documents/standalone/read-rules.js';
import type { AdminRuleContent, RuleContent } from '../policy/model.js';
import type { Position, Ref } from '../store/model.js';
import type { Ranked } from './model.js';

interface Entry<Content> {
  readonly content: Content;
  readonly position: Position | undefined;
}

export function readRules(nodes: readonly BodyNode[]): Promise<Ranked<RuleContent>[]> {
  return readList(ruleKind, nodes, (node) =>
    readFields(node, isStandalone(node) ? standalone.readRule : embedded.readRule),
  );
}

export function readAdminRules(nodes: readonly BodyNode[]): Promise<Ranked<AdminRuleContent>[]> {
  return readList(adminRuleKind, nodes, (node) =>
    readFields(node, isStandalone(node) ? standalone.readAdminRule : embedded.readAdminRule),
  );
}

export function isAdminRule({ members }: BodyNode): boolean {
  return members.some(
    ({ name, text }) => ['access', 'grant'].includes(keyOf(name)) && /^(admin|user)$/i.test(text.trim()),
  );
}

/** An id is one of the source's own, and means nothing here. */
export function nameIn(node: BodyNode, ref: Ref): string {
  if ('name' in ref && ref.name) return ref.name;
  throw faultAt(node, 'a user, group or instance is given by id alone; give its name');
}

function isStandalone({ members }: BodyNode): boolean {
  return members.some(({ name }) => keyOf(name) === 'grant');
}

async function readList<Content extends AnyContent>(
  kind: RuleKind<Content>,
  nodes: readonly BodyNode[],
  read: (node: BodyNode) => RuleInput<Content>,
): Promise<Ranked<Content>[]> {
  const entries: Entry<Content>[] = [];
  await forEachPlaced(
    nodes.map((node) => ({ node })),
    ({ node }) => {
      const input = withNames(node, read(node));
      entries.push({ content: kind.validate(contentOf(kind, input)), position: input.position });
    },
  );
  return ranked(entries);
}

function withNames<Content extends AnyContent>(
  node: BodyNode,
  input: RuleInput<Content>,
): RuleInput<Content> {
  const { match, references: { user, group, instance } = {} } = input;
  const userName = match.userName || (user && nameIn(node, user));
  const roleName = match.roleName || (group && nameIn(node, group));
  return {
    ...input,
    match: { ...match, userName, roleName, instance: instance ? nameIn(node, instance) : match.instance },
  };
}

/** A rule with no position follows the one before it. An offset counts within the document. */
function ranked<Content>(entries: readonly Entry<Content>[]): Ranked<Content>[] {
  const rules: Ranked<Content>[] = [];
  let isSorted = true;
  for (const { content, position } of entries) {
    const last = rules.at(-1)?.priority;
    if (!position || position.kind === 'fixedPriority') {
      const priority = position?.value ?? last ?? 1;
      isSorted &&= priority >= (last ?? priority);
      rules.push({ content, priority });
      continue;
    }
    if (!isSorted) rules.sort((a, b) => a.priority - b.priority);
    isSorted = true;
    const wanted = position.kind === 'offsetFromTop' ? position.value : rules.length - position.value;
    const index = Math.min(Math.max(wanted, 0), rules.length);
    rules.splice(index, 0, { content, priority: rules[Math.max(index - 1, 0)]?.priority ?? 1 });
  }
  return untied(rules);
}

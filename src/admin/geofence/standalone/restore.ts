import type { Operation } from '../../../documents/batch/read.js';
import { forEachPlaced, runBatch } from '../../../documents/batch/run.js';
import { Fields, readFields } from '../../../documents/body/fields.js';
import type { BodyNode } from '../../../documents/body/node.js';
import { insertRule } from '../../../documents/rules/apply.js';
import { adminRuleKind, ruleKind } from '../../../documents/rules/kinds.js';
import type { AnyContent, RuleInput, RuleKind } from '../../../documents/rules/model.js';
import { untied } from '../../../documents/rules/order.js';
import { readAdminRule, readPlace, readRule } from '../../../documents/standalone/read-rules.js';
import type { Transaction } from '../../../store/model.js';
import { mapPaced } from '../../../util/pace.js';
import { edits, renameField } from './edits.js';

/** Replaces everything but the administrators and the ACLs with what a batch inserts. */
export async function restore(tx: Transaction, operations: readonly Operation[]): Promise<void> {
  const memberships = tx.users
    .list()
    .filter(({ admin }) => admin)
    .flatMap(({ id, groupIds }) =>
      groupIds.map((groupId) => ({ id, name: tx.groups.get({ id: groupId }).name })),
    );
  await tx.cleanup();

  const entities = operations.filter(
    (operation) =>
      operation.service !== 'rules' && operation.service !== 'adminrules' && !insertsSurvivor(tx, operation),
  );
  await runBatch(tx, entities, edits);
  await restoreRules(tx, ruleKind, readRule, operations);
  await restoreRules(tx, adminRuleKind, readAdminRule, operations);

  for (const { id, name } of memberships) {
    if (tx.users.byId(id) && tx.groups.byName(name)) await tx.users.join({ id }, { name });
  }
}

/** GeoFence's own backups hold its administrators. */
function insertsSurvivor(tx: Transaction, operation: Operation): boolean {
  if (operation.service !== 'users' || operation.type !== 'insert') return false;
  return tx.users.byName(new Fields(operation.payload).text('name') ?? '') !== undefined;
}

async function restoreRules<Content extends AnyContent>(
  tx: Transaction,
  kind: RuleKind<Content>,
  read: (fields: Fields) => RuleInput<Content>,
  operations: readonly Operation[],
): Promise<void> {
  const own = operations.filter(({ service }) => service === kind.service);
  const inserts = await mapPaced(own, fixedInsertOf);
  if (!inserts.every((insert) => insert !== undefined)) return runBatch(tx, own, edits);
  await forEachPlaced(untied(inserts), ({ node, priority }) => {
    const position = { kind: 'fixedPriority', value: priority } as const;
    return insertRule(tx, kind, { ...readFields(node, read), position }).catch(renameField);
  });
}

function fixedInsertOf(
  operation: Operation,
): { readonly node: BodyNode; readonly priority: number } | undefined {
  if (operation.type !== 'insert') return undefined;
  const position = readPlace(new Fields(operation.payload));
  return position?.kind === 'fixedPriority'
    ? { node: operation.payload, priority: position.value }
    : undefined;
}

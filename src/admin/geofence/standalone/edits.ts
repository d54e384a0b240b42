import { idOf, type Edits } from '../../../documents/batch/run.js';
import { readFields, type Fields } from '../../../documents/body/fields.js';
import { faultAt, type BodyNode } from '../../../documents/body/node.js';
import { insertRule, updateRule } from '../../../documents/rules/apply.js';
import { adminRuleKind, ruleKind } from '../../../documents/rules/kinds.js';
import type { AnyContent, RuleInput, RuleKind } from '../../../documents/rules/model.js';
import {
  readGroup,
  readInstance,
  readUser,
  type EntityInput,
} from '../../../documents/standalone/read-entities.js';
import { readAdminRule, readRule } from '../../../documents/standalone/read-rules.js';
import { RuleError } from '../../../policy/rule-error.js';
import { StoreError } from '../../../store/errors.js';
import type { Entity, TableEditor, Transaction } from '../../../store/model.js';
import { InputError } from '../../../text/input-error.js';

export const edits = {
  users: entityEdits((tx) => tx.users, readUser),
  groups: entityEdits((tx) => tx.groups, readGroup),
  instances: entityEdits((tx) => tx.instances, readInstance),
  rules: ruleEdits(ruleKind, readRule),
  adminrules: ruleEdits(adminRuleKind, readAdminRule),
};

function entityEdits<Stored extends Entity & { readonly extId?: string }, EntityFields extends object>(
  editorIn: (tx: Transaction) => TableEditor<Stored, EntityFields>,
  read: (fields: Fields) => EntityInput<EntityFields> & { readonly extId?: string },
): Edits {
  return {
    insert(tx, payload) {
      const input = readFields(payload, read);
      if (!input.name) throw faultAt(payload, 'name is missing');
      return editorIn(tx).insert({ ...input, name: input.name });
    },
    update(tx, target, payload) {
      const { name, extId, ...fields } = readFields(payload, read);
      const stored = editorIn(tx).get(target);
      if (name && name !== stored.name) throw readOnly(payload, 'name');
      if (extId && extId !== stored.extId) throw readOnly(payload, 'extId');
      return editorIn(tx).update(target, fields as EntityFields);
    },
    delete: (tx, target, cascade) => editorIn(tx).delete(target, { cascade }),
  };
}

function ruleEdits<Content extends AnyContent>(
  kind: RuleKind<Content>,
  read: (fields: Fields) => RuleInput<Content>,
): Edits {
  return {
    insert(tx, payload) {
      const input = readFields(payload, read);
      if (!input.access) throw faultAt(payload, 'grant is missing');
      if (!input.position) throw faultAt(payload, 'position is missing');
      return insertRule(tx, kind, input).catch(renameField);
    },
    update(tx, target, payload) {
      const input = readFields(payload, read);
      const { access, position } = input;
      const stored = kind.editorIn(tx).get(idOf(target));
      if (kind.service === 'rules' && access && access !== stored.access) throw readOnly(payload, 'grant');
      if (position && (position.kind !== 'fixedPriority' || position.value !== stored.priority)) {
        throw readOnly(payload, 'position');
      }
      return updateRule(tx, kind, { id: stored.id, input }).catch(renameField);
    },
    delete: (tx, target) => kind.editorIn(tx).delete(idOf(target)),
  };
}

function readOnly(payload: BodyNode, field: string): InputError {
  return faultAt(payload, `${field} cannot be updated`);
}

const fieldNames = new Map([
  ['access', 'grant'],
  ['addressRange', 'ipaddress'],
  ['validAfter', 'validafter'],
  ['validBefore', 'validbefore'],
  ['limits', 'constraints'],
  ['layerDetails', 'constraints'],
  ['allowedArea', 'restrictedAreaWkt'],
]);

/** Validation names a field as the embedded API does; this API's clients know it by another name. */
export function renameField(thrown: unknown): never {
  const error = thrown instanceof StoreError ? thrown.cause : thrown;
  if (!(error instanceof RuleError)) throw thrown;
  const field = error.field.replace(/\w+/g, (name) => fieldNames.get(name) ?? name);
  throw new InputError(error.reason.replace(error.field, field), error.position, { cause: error });
}

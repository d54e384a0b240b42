import { isDeepStrictEqual } from 'node:util';
import type { AdminRuleContent, RuleContent } from '../../policy/model.js';
import type { Placed, Transaction } from '../../store/model.js';
import type { Markup } from '../../xml/write.js';
import { Fields, keyOf, readFields } from '../body/fields.js';
import { faultAt, type BodyNode } from '../body/node.js';
import { contentOf } from '../rules/apply.js';
import { adminRuleKind, ruleKind } from '../rules/kinds.js';
import type { AnyContent, RuleInput, RuleKind } from '../rules/model.js';
import { readAdminRule, readRule } from './read-rules.js';
import { adminRuleJson, adminRuleXml, ruleJson, ruleXml } from './write-rules.js';

/** How the embedded API reads and writes one kind of rule. */
export interface Codec<Content extends AnyContent> {
  readonly kind: RuleKind<Content>;
  /** The XML element, and the key around one rule in JSON. */
  readonly root: 'Rule' | 'AdminRule';
  readonly read: (fields: Fields) => RuleInput<Content>;
  readonly json: (rule: Placed<Content>) => object;
  readonly xml: (rule: Placed<Content>) => Markup;
}

export const ruleCodec: Codec<RuleContent> = {
  kind: ruleKind,
  root: 'Rule',
  read: readRule,
  json: ruleJson,
  xml: ruleXml,
};

export const adminRuleCodec: Codec<AdminRuleContent> = {
  kind: adminRuleKind,
  root: 'AdminRule',
  read: readAdminRule,
  json: adminRuleJson,
  xml: adminRuleXml,
};

/**
 * One rule in JSON is answered twice over, bare and under its root key. A script that edits such
 * an answer and sends it back changes one copy, and that is the one that it means.
 */
export function readInput<Content extends AnyContent>(
  tx: Transaction,
  codec: Codec<Content>,
  body: BodyNode,
): RuleInput<Content> {
  const copies = copiesIn(body, keyOf(codec.root));
  const inputs = copies.map((copy) => readFields(copy, codec.read));
  const [first = { match: {} }] = inputs;
  if (inputs.every((input) => isDeepStrictEqual(input, first))) return first;

  const id = copies.map((copy) => new Fields(copy).integer('id')).find((each) => each !== undefined);
  const original = id === undefined ? undefined : codec.kind.editorIn(tx).get(id);
  const [edited, other] = inputs.filter((input) => !original || !repeats(codec, input, original));
  if (other) {
    throw faultAt(body, `"${codec.root}" is given more than once, or beside fields that differ from it`);
  }
  return edited ?? first;
}

function copiesIn(node: BodyNode, root: string): BodyNode[] {
  const isCopy = ({ name, kind }: BodyNode): boolean => kind === 'record' && keyOf(name) === root;
  if (!node.members.some(isCopy)) return [node];
  const own = node.members.filter((member) => !isCopy(member));
  const inner = node.members.filter(isCopy).flatMap((copy) => copiesIn(copy, root));
  return own.length > 0 ? [{ ...node, members: own }, ...inner] : inner;
}

function repeats<Content extends AnyContent>(
  { kind, json }: Codec<Content>,
  input: RuleInput<Content>,
  original: Placed<Content>,
): boolean {
  if (!input.access || !input.position) return false;
  const rule = { ...kind.validate(contentOf(kind, input)), id: original.id, priority: input.position.value };
  return isDeepStrictEqual(json(rule), json(original));
}

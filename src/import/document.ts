import { readAclRules } from '../documents/acl.js';
import { isBatch, readBatch, type Service } from '../documents/batch/read.js';
import { keyOf, readFields, type Fields } from '../documents/body/fields.js';
import { faultAt, type BodyNode } from '../documents/body/node.js';
import { textAt } from '../documents/body/values.js';
import { readGroup, readInstance, readUser } from '../documents/standalone/read-entities.js';
import { aclKinds, catalogModes } from '../policy/model.js';
import { aclBundle, aclKindOf, catalogModeOf, type AclEntry } from './acl.js';
import type { Bundle, Named } from './model.js';
import { isAdminRule, nameIn, readAdminRules, readRules } from './rules.js';

type Parts = Readonly<Partial<Record<Service, readonly BodyNode[]>>>;

/** Tells by its shape what an XML, JSON or YAML document is, and reads it. */
export async function readDocument(root: BodyNode, fileName: string): Promise<Bundle[]> {
  if (isBatch(root)) return [await readParts(await partsOfBatch(root))];
  if (root.kind === 'list') return [await readParts(byAccess(root.members))];
  const name = keyOf(root.name);
  if (name === 'rule' || name === 'adminrule') return [await readParts(byAccess([root]))];
  if (name === 'catalog' || (!name && root.members[0]?.name === 'mode')) {
    return [{ catalogMode: catalogModeOf(readFields(root, (fields) => fields.text('mode') ?? '')) }];
  }
  if (isAclListing(root)) {
    const rules = readAclRules(root);
    return [aclBundle(aclKindOf(rules, fileName), rules)];
  }
  if (!['', 'rules', 'rulelist', 'adminrules', 'adminrulelist'].includes(name)) {
    throw faultAt(root, 'expected a backup, a rule list or a set of ACL rules');
  }
  const { parts, acl } = readFields(root, readRuleFile);
  return [await readParts(parts), ...acl];
}

function isAclListing({ name, members: [first] }: BodyNode): boolean {
  if (!first) return name === 'rules';
  return name ? first.members.some((member) => member.name === 'resource') : /[./]/.test(first.name);
}

async function partsOfBatch(root: BodyNode): Promise<Parts> {
  const parts: Partial<Record<Service, BodyNode[]>> = {};
  for (const operation of await readBatch(root)) {
    if (operation.type !== 'insert') {
      throw faultAt(operation.node, 'only inserts can be imported; send this batch to /batch/exec');
    }
    (parts[operation.service] ??= []).push(operation.payload);
  }
  return parts;
}

/** A rule file. The lists that the APIs answer with are rule files that hold one part. */
function readRuleFile(fields: Fields): { parts: Parts; acl: Bundle[] } {
  const count = fields.integer('count');
  const rules = fields.list('rules', 'rule');
  const adminrules = fields.list('adminRules', 'adminRule');
  if (count !== undefined && count > (rules ?? adminrules ?? []).length) {
    throw faultAt(fields.node, `count is ${count}, but fewer rules are listed`);
  }
  const parts = {
    groups: fields.list('groups'),
    users: fields.list('users'),
    instances: fields.list('instances'),
    // A list of admin rules in JSON has them under `rules`, and perhaps under their own key too.
    ...(rules && (count === undefined && !fields.node.name ? { rules } : byAccess(rules))),
    ...(adminrules && { adminrules }),
  };
  return { parts, acl: fields.record('acl', readAcl) ?? [] };
}

function byAccess(nodes: readonly BodyNode[]): Parts {
  return nodes.length > 0 && nodes.every(isAdminRule) ? { adminrules: nodes } : { rules: nodes };
}

function readAcl(fields: Fields): Bundle[] {
  const sets = aclKinds.flatMap((kind) => {
    const node = fields.one(kind);
    if (node && (node.kind === 'list' || node.text)) {
      throw faultAt(node, 'expected a map from rule names to roles');
    }
    return node ? [aclBundle(kind, node.members.map(aclEntryOf))] : [];
  });
  return [...sets, { catalogMode: fields.choice(catalogModes, 'catalogMode', 'mode') }];
}

function aclEntryOf(node: BodyNode): AclEntry {
  const roles = node.kind === 'list' ? node.members.map(textAt).join(',') : textAt(node);
  return { resource: node.name, roles, line: node.line };
}

async function readParts({ groups, users, instances, rules, adminrules }: Parts): Promise<Bundle> {
  return {
    groups: groups?.map((node) => readNamed(node, readGroup)),
    users: users?.map((node) => {
      const user = readNamed(node, readUser);
      return { ...user, groups: user.groups?.map((ref) => ({ name: nameIn(node, ref) })) };
    }),
    instances: instances?.map((node) => readNamed(node, readInstance)),
    rules: rules && (await readRules(rules)),
    adminRules: adminrules && (await readAdminRules(adminrules)),
  };
}

/** An entity with nothing but a name may be written as that name. */
function readNamed<Input extends { readonly name?: string }>(
  node: BodyNode,
  read: (fields: Fields) => Input,
): Named<Input> {
  const input = readFields(node.members.length > 0 ? node : { ...node, text: '' }, read);
  const name = input.name || node.text.trim();
  if (!name) throw faultAt(node, 'name is missing');
  return { ...input, name };
}

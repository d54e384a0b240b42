import type { Ref } from '../../store/model.js';
import { mapPaced } from '../../util/pace.js';
import { keyOf, readFields, unwrap, type Fields } from '../body/fields.js';
import { faultAt, type BodyNode } from '../body/node.js';

export const services = ['users', 'groups', 'instances', 'rules', 'adminrules'] as const;
export const operationTypes = ['insert', 'update', 'delete', 'addGroup', 'delGroup'] as const;

export type Service = (typeof services)[number];

/** The elements that may hold an operation's content. */
export const payloadNames: Readonly<Record<Service, readonly [string, ...string[]]>> = {
  users: ['user'],
  groups: ['userGroup', 'group'],
  instances: ['instance', 'GSInstance'],
  rules: ['rule'],
  adminrules: ['adminRule', 'ruleAdmin', 'rule'],
};

interface Step {
  readonly node: BodyNode;
  readonly service: Service;
}

export type Operation = Step &
  (
    | { readonly type: 'insert'; readonly payload: BodyNode }
    | { readonly type: 'update'; readonly target: Ref; readonly payload: BodyNode }
    | { readonly type: 'delete'; readonly target: Ref; readonly cascade: boolean }
    | { readonly type: 'addGroup' | 'delGroup'; readonly user: Ref; readonly group: Ref }
  );

/** Reads a batch of either dialect. The payloads are left for the dialect's own readers. */
export async function readBatch(root: BodyNode): Promise<Operation[]> {
  const nodes = readFields(unwrap(root, 'batch'), (fields) => fields.list('operation', 'operations'));
  return mapPaced(nodes ?? [], (node) => readFields(node, readOperation));
}

export function isBatch(root: BodyNode): boolean {
  return ['batch', 'operation', 'operations'].includes(keyOf(root.name || (root.members[0]?.name ?? '')));
}

function readOperation(fields: Fields): Operation {
  const { node } = fields;
  const service = fields.choice(services, 'service') ?? fields.missing('service');
  const type = fields.choice(operationTypes, 'type') ?? fields.missing('type');
  if (type === 'addGroup' || type === 'delGroup') {
    if (service !== 'users') throw faultAt(node, `${type} belongs to the service users`);
    const user = readTarget(fields, 'userId', 'userName');
    return { node, service, type, user, group: readTarget(fields, 'groupId', 'groupName') };
  }
  const names = payloadNames[service];
  const payload = (): BodyNode => fields.one(...names) ?? fields.missing(names[0]);
  if (type === 'insert') {
    // GeoFence repeats the name of what it inserts in its backups.
    fields.ignore('id', 'name');
    return { node, service, type, payload: payload() };
  }
  const isRule = service === 'rules' || service === 'adminrules';
  const target = isRule
    ? { id: fields.integer('id') ?? fields.missing('id') }
    : readTarget(fields, 'id', 'name');
  if (type === 'update') return { node, service, type, target, payload: payload() };
  return { node, service, type, target, cascade: fields.boolean('cascade') ?? false };
}

function readTarget(fields: Fields, idKey: string, nameKey: string): Ref {
  const id = fields.integer(idKey);
  const name = fields.text(nameKey);
  if (id !== undefined) return { id };
  return { name: name || fields.missing(`${idKey} or ${nameKey}`) };
}

import type { GroupFields, InstanceFields, Ref, UserFields } from '../../store/model.js';
import { readFields, type Fields } from '../body/fields.js';
import { faultAt, type BodyNode } from '../body/node.js';

/** What a request says of a user, group or instance. Only an insert needs the name. */
export type EntityInput<EntityFields> = EntityFields & { readonly name?: string };

export function readUser(fields: Fields): EntityInput<UserFields> {
  fields.ignore('id', 'dateCreation');
  // The specification's example has this leftover with a placeholder in it. A real area must not vanish.
  if (fields.text('restrictedAreaWkt')?.includes('(')) {
    throw faultAt(fields.node, 'a user has no restrictedAreaWkt; put the area in a LIMIT rule');
  }
  return {
    name: fields.text('name', 'userName'),
    enabled: fields.boolean('enabled'),
    admin: fields.boolean('admin'),
    extId: fields.text('extId'),
    password: fields.secret('password'),
    passwordHash: fields.text('passwordHash'),
    fullName: fields.text('fullName'),
    emailAddress: fields.text('emailAddress'),
    groups: fields.list('groups', 'group')?.flatMap((node) => readRef(node) ?? []),
  };
}

export function readGroup(fields: Fields): EntityInput<GroupFields> {
  fields.ignore('id', 'dateCreation');
  return { name: fields.text('name'), enabled: fields.boolean('enabled'), extId: fields.text('extId') };
}

export function readInstance(fields: Fields): EntityInput<InstanceFields> {
  fields.ignore('id', 'dateCreation');
  return {
    name: fields.text('name'),
    description: fields.text('description'),
    baseUrl: fields.text('baseURL', 'url'),
    userName: fields.text('username'),
    password: fields.secret('password'),
    encryptedPassword: fields.text('encryptedPassword'),
  };
}

/** `<id>`, `<name>` or both, or a bare name; nothing if it is empty or `*`. */
export function readRef(node: BodyNode): Ref | undefined {
  if (node.members.length === 0) return refTo(node.text.trim());
  return readFields(node, (fields) => {
    const id = fields.integer('id');
    const name = fields.text('name');
    return id === undefined ? refTo(name) : { id, name };
  });
}

function refTo(name: string | undefined): Ref | undefined {
  return name && name !== '*' ? { name } : undefined;
}

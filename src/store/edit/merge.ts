import { isEncrypted, type Cipher } from '../cipher.js';
import type {
  Entity,
  Group,
  GroupFields,
  Instance,
  InstanceFields,
  Table,
  User,
  UserFields,
} from '../model.js';
import { hashPassword, isPasswordHash } from '../passwords.js';
import { checkText, invalid, mergeText } from './fields.js';

/** A stored entity, or just the identity of a new one. */
export type Base<T extends Entity> = Entity & Partial<T>;

async function mergePassword(stored: string | undefined, fields: UserFields): Promise<string | undefined> {
  if (fields.password) return hashPassword(checkText('password', fields.password));
  if (!fields.passwordHash) return (fields.password ?? fields.passwordHash) === '' ? undefined : stored;
  if (isPasswordHash(fields.passwordHash)) return fields.passwordHash;
  throw invalid('passwordHash', 'it is not a scrypt hash as a backup holds it');
}

export async function mergeUser(base: Base<User>, fields: UserFields, groups: Table<Group>): Promise<User> {
  const groupIds = fields.groups && [...new Set(fields.groups.map((ref) => groups.get(ref).id))];
  return {
    ...base,
    extId: mergeText('extId', fields.extId, base.extId),
    fullName: mergeText('fullName', fields.fullName, base.fullName),
    emailAddress: mergeText('emailAddress', fields.emailAddress, base.emailAddress),
    enabled: fields.enabled ?? base.enabled ?? true,
    admin: fields.admin ?? base.admin ?? false,
    groupIds: groupIds?.sort((a, b) => a - b) ?? base.groupIds ?? [],
    passwordHash: await mergePassword(base.passwordHash, fields),
  };
}

export function mergeGroup(base: Base<Group>, fields: GroupFields): Group {
  return {
    ...base,
    extId: mergeText('extId', fields.extId, base.extId),
    enabled: fields.enabled ?? base.enabled ?? true,
  };
}

function mergeEncrypted(
  stored: string | undefined,
  fields: InstanceFields,
  cipher: Cipher,
): string | undefined {
  if (fields.password) return cipher.encrypt(checkText('password', fields.password));
  if (!fields.encryptedPassword) {
    return (fields.password ?? fields.encryptedPassword) === '' ? undefined : stored;
  }
  if (isEncrypted(fields.encryptedPassword)) return fields.encryptedPassword;
  throw invalid('encryptedPassword', 'it is not an encrypted password as a backup holds it');
}

export function mergeInstance(base: Base<Instance>, fields: InstanceFields, cipher: Cipher): Instance {
  return {
    ...base,
    description: mergeText('description', fields.description, base.description),
    baseUrl: mergeText('baseURL', fields.baseUrl, base.baseUrl),
    userName: mergeText('username', fields.userName, base.userName),
    encryptedPassword: mergeEncrypted(base.encryptedPassword, fields, cipher),
  };
}

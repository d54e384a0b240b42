import type { z } from 'zod';
import type {
  Directory,
  Entity,
  Group,
  GroupFields,
  Instance,
  InstanceFields,
  Table,
  TableEditor,
  Transaction,
  User,
  UserFields,
} from '../../store/model.js';
import { remember } from '../../util/maps.js';
import {
  groupFields,
  instanceFields,
  shownGroup,
  shownInstance,
  shownUser,
  userFields,
} from './shapes/directory.js';

export interface EntityKind<T extends Entity, Input, Fields> {
  readonly noun: string;
  readonly input: z.ZodType<Input>;
  readonly shown: z.ZodType;
  readonly tableIn: (directory: Directory) => Table<T>;
  readonly editorIn: (tx: Transaction) => TableEditor<T, Fields>;
  readonly fieldsOf: (input: Input) => Fields;
  /** What is shown besides id, name and version. Never a password, in any form. */
  readonly show: (entity: T, directory: Directory) => object;
  readonly searched: (entity: T, directory: Directory) => (string | undefined)[];
  /** Whether this edit, or without one the deletion, would end the actor's own access. */
  readonly locksOut?: (entity: T, actor: string, input?: Input) => boolean;
}

export const users: EntityKind<User, z.infer<typeof userFields>, UserFields> = {
  noun: 'user',
  input: userFields,
  shown: shownUser,
  tableIn: (directory) => directory.users,
  editorIn: (tx) => tx.users,
  fieldsOf: (input) => ({ ...input, groups: input.groups?.map((name) => ({ name })) }),
  show(user, directory) {
    const { fullName, emailAddress, enabled, admin } = user;
    const hasPassword = user.passwordHash !== undefined;
    return { fullName, emailAddress, enabled, admin, hasPassword, groups: groupNames(user, directory) };
  },
  searched: (user, directory) => [user.fullName, user.emailAddress, ...groupNames(user, directory)],
  locksOut: (user, actor, input) =>
    user.name === actor && (!input || input.enabled === false || (user.admin && input.admin === false)),
};

export const groups: EntityKind<Group, GroupFields, GroupFields> = {
  noun: 'group',
  input: groupFields,
  shown: shownGroup,
  tableIn: (directory) => directory.groups,
  editorIn: (tx) => tx.groups,
  fieldsOf: (input) => input,
  show: ({ id, enabled }, directory) => ({ enabled, members: memberCounts(directory.users).get(id) ?? 0 }),
  searched: () => [],
};

export const instances: EntityKind<Instance, z.infer<typeof instanceFields>, InstanceFields> = {
  noun: 'instance',
  input: instanceFields,
  shown: shownInstance,
  tableIn: (directory) => directory.instances,
  editorIn: (tx) => tx.instances,
  fieldsOf: (input) => input,
  show: ({ description, baseUrl, userName, encryptedPassword }) => ({
    description,
    baseUrl,
    userName,
    hasPassword: encryptedPassword !== undefined,
  }),
  searched: ({ description, baseUrl }) => [description, baseUrl],
};

function groupNames({ groupIds }: User, directory: Directory): string[] {
  return groupIds.flatMap((id) => directory.groups.byId(id)?.name ?? []).sort();
}

const countsByTable = new WeakMap<Table<User>, Map<number, number>>();

function memberCounts(table: Table<User>): Map<number, number> {
  return remember(countsByTable, table, () => {
    const counts = new Map<number, number>();
    for (const user of table.list()) {
      for (const id of user.groupIds) counts.set(id, (counts.get(id) ?? 0) + 1);
    }
    return counts;
  });
}

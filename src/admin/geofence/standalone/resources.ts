import {
  groupXml,
  instanceItemXml,
  instanceXml,
  userItemXml,
  userXml,
} from '../../../documents/standalone/write-entities.js';
import type { Directory, Entity, Group, Instance, Table, User } from '../../../store/model.js';
import type { Markup } from '../../../xml/write.js';
import type { Schema } from '../../openapi/model.js';
import * as schemas from './schemas.js';

/** What tells users, groups and instances apart. Their routes are shared. */
export interface Resource<Stored extends Entity> {
  readonly service: 'users' | 'groups' | 'instances';
  readonly noun: string;
  readonly tableIn: (directory: Directory) => Table<Stored>;
  readonly roots: { readonly list: string; readonly one: string; readonly oneInGeofence3: string };
  readonly xml: (root: string, entity: Stored, directory: Directory) => Markup;
  readonly itemXml: (entity: Stored) => Markup;
  readonly schema: Schema;
  readonly listSchema: Schema;
}

export const users: Resource<User> = {
  service: 'users',
  noun: 'user',
  tableIn: (directory) => directory.users,
  roots: { list: 'UserList', one: 'user', oneInGeofence3: 'User' },
  xml: (root, user, directory) => userXml(root, user, directory, 'answer'),
  itemXml: userItemXml,
  schema: schemas.user,
  listSchema: schemas.userList,
};

export const groups: Resource<Group> = {
  service: 'groups',
  noun: 'group',
  tableIn: (directory) => directory.groups,
  roots: { list: 'UserGroupList', one: 'userGroup', oneInGeofence3: 'Group' },
  xml: (root, group) => groupXml(root, group, 'answer'),
  itemXml: (group) => groupXml('UserGroup', group, 'answer'),
  schema: schemas.group,
  listSchema: schemas.groupList,
};

export const instances: Resource<Instance> = {
  service: 'instances',
  noun: 'instance',
  tableIn: (directory) => directory.instances,
  roots: { list: 'GSInstanceList', one: 'instance', oneInGeofence3: 'GSInstance' },
  xml: (root, instance) => instanceXml(root, instance, 'answer'),
  itemXml: instanceItemXml,
  schema: schemas.instance,
  listSchema: schemas.instanceList,
};

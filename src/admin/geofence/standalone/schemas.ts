import { operationTypes, services } from '../../../documents/batch/read.js';
import { adminRuleKind } from '../../../documents/rules/kinds.js';
import { positionKinds } from '../../../documents/standalone/read-rules.js';
import { accessTypes, attributeAccesses, layerTypes } from '../../../policy/model.js';
import {
  attribute,
  choice,
  day,
  flag,
  integer,
  record,
  repeated,
  text,
  wrapped,
} from '../../openapi/schema.js';
import { area, filtersAndStyle, limitModes, targetFields } from '../rule-docs.js';

const id = { ...integer(), readOnly: true };
const enabled = attribute(flag('True unless given'));
const password = { ...text(), writeOnly: true };
const reference = record({ id: integer(), name: text() });

export const user = record(
  {
    enabled,
    admin: attribute(flag()),
    id,
    extId: text(),
    name: text(),
    password,
    fullName: text(),
    emailAddress: text(),
    groups: wrapped(reference, 'group'),
  },
  'user',
);

export const group = record(
  { enabled, id, extId: text(), name: text(), dateCreation: { ...text(), readOnly: true } },
  'userGroup',
);

export const instance = record(
  { id, name: text(), description: text(), baseURL: text(), username: text(), password },
  'instance',
);

export const userList = record(
  { User: repeated(record({ enabled, id, extId: text(), userName: text() }), 'User') },
  'UserList',
);

export const groupList = record({ UserGroup: repeated(group, 'UserGroup') }, 'UserGroupList');

export const instanceList = record(
  { Instance: repeated(record({ id, name: text(), url: text(), description: text() }), 'Instance') },
  'GSInstanceList',
);

const subject = {
  id,
  priority: { ...integer(), readOnly: true },
  position: {
    ...record({ position: attribute(choice(positionKinds)), value: attribute(integer()) }),
    writeOnly: true,
  },
  user: reference,
  group: reference,
  instance: reference,
  username: text('In place of user; need not be stored'),
  rolename: text('In place of group; need not be stored'),
  ipaddress: text('CIDR'),
};

const attributeRule = record({
  access: attribute(choice(attributeAccesses)),
  datatype: text(),
  name: text(),
});

const constraints = record({
  type: choice(layerTypes),
  ...filtersAndStyle,
  restrictedAreaWkt: area,
  ...limitModes,
  allowedStyles: wrapped(text(), 'style'),
  attributes: wrapped(attributeRule, 'attribute'),
});

export const rule = record(
  {
    grant: attribute(choice(accessTypes)),
    ...subject,
    validafter: day(),
    validbefore: day(),
    ...targetFields,
    constraints,
  },
  'rule',
);

export const adminRule = record(
  { grant: attribute(choice(adminRuleKind.accesses)), ...subject, workspace: text() },
  'adminrule',
);

export const ruleList = record({ Rule: repeated(rule, 'Rule') }, 'RuleList');

export const adminRuleList = record({ adminrule: repeated(adminRule, 'adminrule') }, 'AdminRuleList');

const operation = record({
  service: attribute(choice(services)),
  type: attribute(choice(operationTypes)),
  id: attribute(integer()),
  name: attribute(text()),
  cascade: attribute(flag()),
  userId: attribute(integer()),
  userName: attribute(text()),
  groupId: attribute(integer()),
  groupName: attribute(text()),
  user,
  userGroup: group,
  instance,
  rule,
  adminrule: adminRule,
});

export const batch = record({ operation: repeated(operation, 'operation') }, 'batch');

import { adminRuleKind } from '../../../documents/rules/kinds.js';
import { accessTypes, attributeAccesses, layerTypes } from '../../../policy/model.js';
import type { Content, Schema } from '../../openapi/model.js';
import { attribute, choice, day, integer, record, repeated, text, xmlOrJson } from '../../openapi/schema.js';
import { area, filtersAndStyle, limitModes, targetFields } from '../rule-docs.js';

const subject = {
  id: integer('Ignored on input'),
  priority: integer('Lower comes first; 0 if left out'),
  userName: text(),
  roleName: text(),
  instance: text(),
  addressRange: text('CIDR'),
};

const limits = { allowedArea: area, ...limitModes };
const attributeRule = record({ name: text(), dataType: text(), accessType: choice(attributeAccesses) });

const fields = {
  Rule: {
    ...subject,
    validAfter: day(),
    validBefore: day(),
    ...targetFields,
    access: choice(accessTypes),
    limits: record(limits),
    layerDetails: record({
      layerType: choice(layerTypes),
      ...filtersAndStyle,
      ...limits,
      allowedStyles: repeated(text(), 'allowedStyle'),
      attributes: repeated(attributeRule, 'attribute'),
    }),
  },
  AdminRule: { ...subject, workspace: text(), access: choice(adminRuleKind.accesses) },
};

type Root = keyof typeof fields;

export function oneRule(root: Root): Content {
  return xmlOrJson(record(fields[root], root), record({ [root]: record(fields[root]) }));
}

export function ruleList(root: Root): Content {
  return xmlOrJson(
    record({ count: attribute(integer()), rules: repeated(record(fields[root]), root) }, `${root}s`),
  );
}

export function ruleCount(root: Root): Content {
  return xmlOrJson(record({ count: attribute(integer()) }, `${root}s`));
}

function batchOf(mark: string): Record<string, Schema> {
  const operation = record({
    [`${mark}service`]: attribute(choice(['rules', 'adminrules'])),
    [`${mark}type`]: attribute(choice(['insert', 'update', 'delete'])),
    [`${mark}id`]: attribute(integer('For update and delete')),
    Rule: record(fields.Rule),
    AdminRule: record(fields.AdminRule),
  });
  return { operations: repeated(operation, 'operations') };
}

export const batch = xmlOrJson(record(batchOf(''), 'Batch'), record({ Batch: record(batchOf('@')) }));

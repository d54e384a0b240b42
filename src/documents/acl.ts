import type { AclRule } from '../policy/model.js';
import { readFields } from './body/fields.js';
import { faultAt, type BodyNode } from './body/node.js';

/** `<rules><rule resource="k">A,B</rule></rules>` or `{"k": "A,B"}`. Like GeoServer, it takes any element names. */
export function readAclRules(root: BodyNode): AclRule[] {
  if (root.kind === 'record' && !root.name) return root.members.map(readEntry);
  if (!root.name || root.text.trim()) throw faultAt(root, 'expected a set of rules');
  return root.members.map((rule) => ({
    resource: readFields(
      { ...rule, text: '' },
      (fields) => fields.text('resource') ?? fields.missing('resource'),
    ),
    roles: rule.text.trim(),
  }));
}

function readEntry(node: BodyNode): AclRule {
  if (node.kind !== 'text') throw faultAt(node, 'expected the roles as one string');
  return { resource: node.name, roles: node.text.trim() };
}

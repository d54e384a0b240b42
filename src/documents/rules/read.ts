import {
  attributeAccesses,
  catalogModes,
  layerTypes,
  spatialFilterTypes,
  type AttributeRule,
  type LayerDetails,
  type RuleLimits,
  type RuleMatch,
} from '../../policy/model.js';
import { readFields, type Fields } from '../body/fields.js';
import { textAt } from '../body/values.js';
import type { Patch } from './model.js';

// The parts of a rule that both dialects have, each under the names of both.

export function readAdminMatch(fields: Fields): Patch<RuleMatch> {
  return {
    userName: fields.text('userName'),
    roleName: fields.text('roleName'),
    addressRange: fields.text('addressRange', 'ipaddress'),
    workspace: fields.text('workspace'),
  };
}

export function readMatch(fields: Fields): Patch<RuleMatch> {
  return {
    ...readAdminMatch(fields),
    validAfter: fields.text('validAfter'),
    validBefore: fields.text('validBefore'),
    service: fields.text('service'),
    request: fields.text('request'),
    subfield: fields.text('subfield'),
    layer: fields.text('layer'),
  };
}

export function readLimits(fields: Fields): Patch<RuleLimits> {
  return {
    allowedArea: fields.text('allowedArea', 'restrictedAreaWkt'),
    spatialFilterType: fields.clearableChoice(spatialFilterTypes, 'spatialFilterType'),
    catalogMode: fields.clearableChoice(catalogModes, 'catalogMode'),
  };
}

export function readDetails(fields: Fields): Patch<LayerDetails> {
  return {
    layerType: fields.clearableChoice(layerTypes, 'layerType', 'type'),
    defaultStyle: fields.text('defaultStyle'),
    cqlFilterRead: fields.text('cqlFilterRead'),
    cqlFilterWrite: fields.text('cqlFilterWrite'),
    ...readLimits(fields),
    allowedStyles: fields
      .list('allowedStyles', 'allowedStyle', 'style')
      ?.map(textAt)
      .filter((style) => style !== '*'),
    attributes: fields
      .list('attributes', 'attribute', 'layerAttributes')
      ?.map((node) => readFields(node, readAttribute)),
  };
}

function readAttribute(fields: Fields): AttributeRule {
  const name = fields.text('name');
  const dataType = fields.text('dataType');
  const access = fields.choice(attributeAccesses, 'accessType', 'access');
  // A misspelt field says more than the one that is then missing.
  fields.refuseUnread();
  return { name: name || fields.missing('name'), dataType, access: access ?? fields.missing('accessType') };
}

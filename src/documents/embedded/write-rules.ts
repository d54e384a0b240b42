import type { AdminRule, LayerDetails, Rule, RuleLimits } from '../../policy/model.js';
import { element, optionalElement, type Content, type Markup } from '../../xml/write.js';

/** An open field is `null` in JSON, because GeoNode reads keys without looking for them first. */
type Scalars = Readonly<Record<string, string | number | null>>;

export function ruleJson(rule: Rule): object {
  const { limits, layerDetails: details } = rule;
  return {
    ...ruleScalars(rule),
    limits: limits ? limitScalars(limits) : null,
    layerDetails: details ? detailsJson(details) : null,
  };
}

export function ruleXml(rule: Rule): Markup {
  const { limits, layerDetails: details } = rule;
  return element(
    'Rule',
    { id: rule.id },
    elementsOf(ruleScalars(rule)),
    limits && element('limits', {}, elementsOf(limitScalars(limits))),
    details && detailsXml(details),
  );
}

export function adminRuleJson(rule: AdminRule): Scalars {
  return { ...subjectScalars(rule), workspace: rule.workspace ?? null, access: rule.access };
}

export function adminRuleXml(rule: AdminRule): Markup {
  return element('AdminRule', { id: rule.id }, elementsOf(adminRuleJson(rule)));
}

function subjectScalars(rule: Rule | AdminRule): Scalars {
  const { id, priority, userName = null, roleName = null, instance, addressRange = null } = rule;
  return { id, priority, userName, roleName, ...(instance && { instance }), addressRange };
}

function ruleScalars(rule: Rule): Scalars {
  return {
    ...subjectScalars(rule),
    validAfter: rule.validAfter ?? null,
    validBefore: rule.validBefore ?? null,
    service: rule.service?.toUpperCase() ?? null,
    request: rule.request?.toUpperCase() ?? null,
    workspace: rule.workspace ?? null,
    layer: rule.layer ?? null,
    subfield: rule.subfield ?? null,
    access: rule.access,
  };
}

function limitScalars(limits: RuleLimits): Scalars {
  const { allowedArea = null, spatialFilterType = 'INTERSECT', catalogMode = null } = limits;
  return { allowedArea, spatialFilterType, catalogMode };
}

function detailScalars(details: LayerDetails): Scalars {
  const { layerType = null, defaultStyle = null, cqlFilterRead = null, cqlFilterWrite = null } = details;
  return { layerType, defaultStyle, cqlFilterRead, cqlFilterWrite, ...limitScalars(details) };
}

function detailsJson(details: LayerDetails): object {
  const { allowedStyles = [], attributes = [] } = details;
  return {
    ...detailScalars(details),
    allowedStyles,
    attributes: attributes.map(({ name, dataType = null, access }) => ({
      name,
      dataType,
      accessType: access,
    })),
  };
}

function detailsXml(details: LayerDetails): Markup {
  return element(
    'layerDetails',
    {},
    elementsOf(detailScalars(details)),
    details.allowedStyles?.map((style) => element('allowedStyle', {}, style)),
    // The specification spells it `datatype`, and GeoServer `dataType`.
    details.attributes?.map(({ name, dataType = null, access }) =>
      element('attribute', {}, elementsOf({ name, datatype: dataType, dataType, accessType: access })),
    ),
  );
}

function elementsOf(scalars: Scalars): Content {
  return Object.entries(scalars).map(([name, value]) => optionalElement(name, value));
}

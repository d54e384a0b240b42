import type { LayerDetails, Rule, RuleLimits, RuleMatch } from '../../policy/model.js';
import type { Directory, Entity, Placed, Table } from '../../store/model.js';
import { element, optionalElement as field, type Content, type Markup } from '../../xml/write.js';
import { constraintsAreLimits } from '../rules/kinds.js';
import type { AnyContent } from '../rules/model.js';
import { referenceXml } from './write-entities.js';

type AnyRule = Placed<RuleMatch & Pick<AnyContent, 'access'>>;

/** A rule as it is read, with both the specification's nested subjects and GeoFence 3's flat ones. */
export function ruleXml(root: string, rule: AnyRule, directory: Directory, full: boolean): Markup {
  const subject = (name: string, table: Table<Entity>, value: string | undefined): Content =>
    value && referenceXml(name, table.byName(value) ?? { name: value }, 'answer');
  return element(
    root,
    { grant: rule.access },
    field('id', rule.id),
    field('priority', rule.priority),
    subject('user', directory.users, rule.userName),
    subject('group', directory.groups, rule.roleName),
    subject('instance', directory.instances, rule.instance),
    matchXml(rule),
    full && isRule(rule) ? shownConstraintsXml(rule) : null,
  );
}

/** A rule as it is inserted, so that reading it back loses nothing. */
export function backupRuleXml(rule: AnyRule, directory: Directory): Markup {
  const instance = rule.instance === undefined ? undefined : directory.instances.byName(rule.instance);
  return element(
    isRule(rule) ? 'rule' : 'adminrule',
    { grant: rule.access },
    element('position', { value: rule.priority, position: 'fixedPriority' }),
    instance ? referenceXml('instance', instance, 'backup') : field('instance', rule.instance),
    matchXml(rule),
    isRule(rule) ? storedConstraintsXml(rule) : null,
  );
}

function isRule(rule: AnyRule): rule is Rule {
  return rule.access !== 'ADMIN' && rule.access !== 'USER';
}

function matchXml(match: RuleMatch): Content {
  return [
    field('username', match.userName),
    field('rolename', match.roleName),
    field('ipaddress', match.addressRange),
    field('validafter', match.validAfter),
    field('validbefore', match.validBefore),
    field('service', match.service),
    field('request', match.request),
    field('subfield', match.subfield),
    field('workspace', match.workspace),
    field('layer', match.layer),
  ];
}

/** The limits of an ALLOW rule show as constraints where those have room for them. */
function shownConstraintsXml(rule: Rule): Content {
  const { limits, layerDetails } = rule;
  if (!limits && !layerDetails) return null;
  const details: LayerDetails = { spatialFilterType: 'INTERSECT', ...layerDetails };
  if (constraintsAreLimits(rule)) return constraintsXml({ ...details, ...limits });
  return storedConstraintsXml({ ...rule, layerDetails: details });
}

function storedConstraintsXml({ access, limits, layerDetails }: Rule): Content {
  if (access === 'LIMIT') return limits && constraintsXml(limits);
  return [layerDetails && constraintsXml(layerDetails), limits && element('limits', {}, limitsXml(limits))];
}

function constraintsXml(details: LayerDetails): Markup {
  const styles = details.allowedStyles?.map((style) => field('style', style));
  const attributes = details.attributes?.map(({ name, dataType, access }) =>
    element('attribute', { access }, field('datatype', dataType), field('name', name)),
  );
  return element(
    'constraints',
    {},
    field('type', details.layerType),
    field('defaultStyle', details.defaultStyle),
    field('cqlFilterRead', details.cqlFilterRead),
    field('cqlFilterWrite', details.cqlFilterWrite),
    limitsXml(details),
    // MapStore expects the lists in all constraints.
    element('allowedStyles', {}, styles),
    element('attributes', {}, attributes),
  );
}

function limitsXml({ allowedArea, spatialFilterType, catalogMode }: RuleLimits): Content {
  return [
    field('restrictedAreaWkt', allowedArea),
    field('spatialFilterType', spatialFilterType),
    field('catalogMode', catalogMode),
  ];
}

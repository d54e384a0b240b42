import { parseRuleFilter } from '../filter/rule.js';
import { parseNetwork } from './address.js';
import { isDay } from './day.js';
import type {
  AccessType,
  AdminRuleContent,
  AttributeRule,
  LayerDetails,
  RuleContent,
  RuleLimits,
} from './model.js';
import { readField, RuleError } from './rule-error.js';
import { readArea } from './terms.js';

/**
 * Checks a rule that is about to be written, and gives it its stored form: wildcards and empty parts
 * are left out and names are trimmed, while filters and areas keep their text.
 * @throws RuleError
 */
export function validateRule(rule: RuleContent): RuleContent {
  const { access } = rule;
  const layer = name('layer', rule.layer);
  return compact({
    userName: name('userName', rule.userName),
    roleName: name('roleName', rule.roleName),
    instance: name('instance', rule.instance),
    addressRange: network(rule.addressRange),
    validAfter: day('validAfter', rule.validAfter),
    validBefore: day('validBefore', rule.validBefore),
    service: name('service', rule.service),
    request: name('request', rule.request),
    subfield: name('subfield', rule.subfield),
    workspace: name('workspace', rule.workspace),
    layer,
    access,
    limits: rule.limits && placed('limits', limitsOf('limits', rule.limits), limitsFault(access)),
    layerDetails:
      rule.layerDetails && placed('layerDetails', detailsOf(rule.layerDetails), detailsFault(access, layer)),
  });
}

/** @throws RuleError */
export function validateAdminRule(rule: AdminRuleContent): AdminRuleContent {
  const { userName, roleName, instance, addressRange, workspace } = validateRule({
    ...rule,
    access: 'ALLOW',
  });
  return compact({ userName, roleName, instance, addressRange, workspace, access: rule.access });
}

function limitsFault(access: AccessType): string | undefined {
  return access === 'DENY' ? 'a DENY rule cannot have limits' : undefined;
}

function detailsFault(access: AccessType, layer: string | undefined): string | undefined {
  if (access !== 'ALLOW') return `they need an ALLOW rule, not ${access}`;
  return layer === undefined ? 'the rule must name a layer' : undefined;
}

/** Clients fill in parts that restrict nothing wherever they like; only a misplaced restriction is an error. */
function placed<T extends LayerDetails>(field: string, part: T, fault: string | undefined): T | undefined {
  if (fault === undefined) return Object.keys(part).length > 0 ? part : undefined;
  const { layerType, spatialFilterType, ...restrictions } = part;
  if (spatialFilterType === 'CLIP' || Object.keys(restrictions).length > 0) throw new RuleError(field, fault);
  return undefined;
}

function limitsOf(path: string, limits: RuleLimits): RuleLimits {
  return compact({
    allowedArea: readable(`${path}.allowedArea`, limits.allowedArea, readArea),
    spatialFilterType: limits.spatialFilterType,
    catalogMode: limits.catalogMode,
  });
}

function detailsOf(details: LayerDetails): LayerDetails {
  const { allowedArea, spatialFilterType, catalogMode } = limitsOf('layerDetails', details);
  const styles = (details.allowedStyles ?? []).flatMap(
    (style) => trimmed('layerDetails.allowedStyles', style) ?? [],
  );
  return compact({
    allowedArea,
    spatialFilterType,
    catalogMode,
    layerType: details.layerType,
    defaultStyle: name('layerDetails.defaultStyle', details.defaultStyle),
    cqlFilterRead: readable('layerDetails.cqlFilterRead', details.cqlFilterRead, readFilter),
    cqlFilterWrite: readable('layerDetails.cqlFilterWrite', details.cqlFilterWrite, readFilter),
    allowedStyles: styles.length > 0 ? [...new Set(styles)] : undefined,
    attributes: details.attributes?.length ? attributesOf(details.attributes) : undefined,
  });
}

function attributesOf(attributes: readonly AttributeRule[]): AttributeRule[] {
  const field = 'layerDetails.attributes';
  const byName = new Map<string, AttributeRule>();
  for (const attribute of attributes) {
    const { access } = attribute;
    const attributeName = trimmed(field, attribute.name);
    if (!attributeName) throw new RuleError(field, 'an attribute has no name');
    const earlier = byName.get(attributeName)?.access ?? access;
    if (earlier !== access) throw new RuleError(field, `${attributeName} is both ${earlier} and ${access}`);
    byName.set(
      attributeName,
      compact({ name: attributeName, dataType: trimmed(field, attribute.dataType), access }),
    );
  }
  return [...byName.values()];
}

function network(text: string | undefined): string | undefined {
  const range = name('addressRange', text);
  if (range === undefined || parseNetwork(range)) return range;
  throw new RuleError('addressRange', `"${range}" is not a CIDR block such as 10.0.0.0/8 or 2001:db8::/32`);
}

function day(field: string, text: string | undefined): string | undefined {
  const value = name(field, text);
  if (value === undefined || isDay(value)) return value;
  throw new RuleError(field, `"${value}" is not a date in the form yyyy-MM-dd`);
}

function readable(
  field: string,
  text: string | undefined,
  read: (field: string, text: string) => unknown,
): string | undefined {
  if (text === undefined || /^\*?$/.test(text.trim())) return undefined;
  read(field, text);
  return text;
}

function readFilter(field: string, text: string): void {
  readField(field, () => parseRuleFilter(text));
}

function name(field: string, text: string | undefined): string | undefined {
  const value = trimmed(field, text);
  return value === '*' ? undefined : value;
}

function trimmed(field: string, text: string | undefined): string | undefined {
  const value = text?.trim();
  // XML cannot carry most of them, so such a rule could never be listed or backed up.
  if (value && /\p{Cc}/u.test(value)) throw new RuleError(field, 'it holds a control character');
  return value || undefined;
}

function compact<T extends object>(value: T): T {
  const kept: Partial<T> = {};
  for (const key in value) if (value[key] !== undefined) kept[key] = value[key];
  return kept as T;
}

import { parseRuleFilter } from '../filter/rule.js';
import { parseArea } from '../geometry/area.js';
import { parseNetwork } from './address.js';
import { isDay } from './day.js';
import type { AdminRuleContent, AttributeRule, LayerDetails, RuleContent, RuleLimits } from './model.js';
import { readField, RuleError } from './rule-error.js';

/**
 * Checks a rule that is about to be written, and gives it its stored form: wildcards and empty parts
 * are left out and names are trimmed, while filters and areas keep their text.
 * @throws RuleError
 */
export function validateRule(rule: RuleContent): RuleContent {
  const valid = compact({
    ...subjectFields(rule),
    validAfter: day('validAfter', rule.validAfter),
    validBefore: day('validBefore', rule.validBefore),
    service: name('service', rule.service),
    request: name('request', rule.request),
    subfield: name('subfield', rule.subfield),
    layer: name('layer', rule.layer),
    access: rule.access,
    limits: rule.limits && unlessEmpty(limitsOf('limits', rule.limits)),
    layerDetails: rule.layerDetails && unlessEmpty(detailsOf(rule.layerDetails)),
  });
  return withPartsInPlace(valid);
}

/** @throws RuleError */
export function validateAdminRule(rule: AdminRuleContent): AdminRuleContent {
  return compact({ ...subjectFields(rule), access: rule.access });
}

function subjectFields(rule: Omit<AdminRuleContent, 'access'>): Omit<AdminRuleContent, 'access'> {
  return {
    userName: name('userName', rule.userName),
    roleName: name('roleName', rule.roleName),
    instance: name('instance', rule.instance),
    addressRange: network(rule.addressRange),
    workspace: name('workspace', rule.workspace),
  };
}

/** Clients fill in parts that restrict nothing wherever they like; only a misplaced restriction is an error. */
function withPartsInPlace({ limits, layerDetails, ...rule }: RuleContent): RuleContent {
  const takesLimits = rule.access !== 'DENY';
  const takesDetails = rule.access === 'ALLOW' && rule.layer !== undefined;
  if (!takesLimits && restricts(limits)) throw new RuleError('limits', 'a DENY rule cannot have limits');
  if (!takesDetails && restricts(layerDetails)) {
    const reason =
      rule.access === 'ALLOW' ? 'the rule must name a layer' : `they need an ALLOW rule, not ${rule.access}`;
    throw new RuleError('layerDetails', reason);
  }
  return compact({
    ...rule,
    limits: takesLimits ? limits : undefined,
    layerDetails: takesDetails ? layerDetails : undefined,
  });
}

function restricts({ layerType, spatialFilterType, ...rest }: LayerDetails = {}): boolean {
  return spatialFilterType === 'CLIP' || Object.keys(rest).length > 0;
}

function limitsOf(path: string, limits: RuleLimits): RuleLimits {
  return compact({
    allowedArea: readable(`${path}.allowedArea`, limits.allowedArea, parseArea),
    spatialFilterType: limits.spatialFilterType,
    catalogMode: limits.catalogMode,
  });
}

function detailsOf(details: LayerDetails): LayerDetails {
  const styles = (details.allowedStyles ?? []).flatMap(
    (style) => trimmed('layerDetails.allowedStyles', style) ?? [],
  );
  return compact({
    ...limitsOf('layerDetails', details),
    layerType: details.layerType,
    defaultStyle: name('layerDetails.defaultStyle', details.defaultStyle),
    cqlFilterRead: readable('layerDetails.cqlFilterRead', details.cqlFilterRead, parseRuleFilter),
    cqlFilterWrite: readable('layerDetails.cqlFilterWrite', details.cqlFilterWrite, parseRuleFilter),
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
  parse: (text: string) => unknown,
): string | undefined {
  if (text === undefined || /^\*?$/.test(text.trim())) return undefined;
  readField(field, () => parse(text));
  return text;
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

function unlessEmpty<T extends object>(value: T): T | undefined {
  return Object.keys(value).length > 0 ? value : undefined;
}

import type {
  AccessType,
  AttributeRule,
  CatalogMode,
  LayerType,
  RuleContent,
  RuleLimits,
  SpatialFilterType,
} from '../api/types.js';

const matchFields = [
  'userName',
  'roleName',
  'instance',
  'addressRange',
  'validAfter',
  'validBefore',
  'service',
  'request',
  'subfield',
  'workspace',
  'layer',
] as const;

/** A rule as the form holds it: flat, and with an empty text for "any". */
export interface Draft extends Readonly<Record<(typeof matchFields)[number], string>> {
  readonly access: AccessType;
  readonly allowedArea: string;
  readonly spatialFilterType: SpatialFilterType | '';
  readonly catalogMode: CatalogMode | '';
  readonly cqlFilterRead: string;
  readonly cqlFilterWrite: string;
  readonly defaultStyle: string;
  readonly allowedStyles: readonly string[];
  /** Empty for no limit. */
  readonly attributes: readonly AttributeRule[];
  readonly layerType?: LayerType;
  /** A rule can hold its area in its limits or in its layer details. It stays where it was. */
  readonly areaInLimits: boolean;
  /** The limits of a rule that has an area or a mode in both places. They are kept as they are. */
  readonly furtherLimits?: RuleLimits;
}

function restricts({ allowedArea, catalogMode, spatialFilterType }: RuleLimits = {}): boolean {
  return Boolean(allowedArea ?? catalogMode ?? spatialFilterType === 'CLIP');
}

export function draftOf(rule: RuleContent): Draft {
  const { access, limits, layerDetails: details = {} } = rule;
  const areaInLimits = restricts(limits) && !restricts(details);
  const { allowedArea = '', spatialFilterType = '', catalogMode = '' } = (areaInLimits && limits) || details;
  const {
    cqlFilterRead = '',
    cqlFilterWrite = '',
    defaultStyle = '',
    allowedStyles = [],
    attributes = [],
  } = details;
  return {
    ...(Object.fromEntries(matchFields.map((name) => [name, rule[name] ?? ''])) as Pick<
      Draft,
      (typeof matchFields)[number]
    >),
    ...{ access, allowedArea, spatialFilterType, catalogMode, areaInLimits },
    ...{
      cqlFilterRead,
      cqlFilterWrite,
      defaultStyle,
      allowedStyles,
      attributes,
      layerType: details.layerType,
    },
    furtherLimits: restricts(limits) && !areaInLimits ? limits : undefined,
  };
}

export function isAny(name: string): boolean {
  return /^\*?$/.test(name.trim());
}

/** Filters, attributes and styles need an ALLOW rule for one layer. */
export function takesDetails({ access, layer }: Draft): boolean {
  return access === 'ALLOW' && !isAny(layer);
}

/** Limits that the rule can no longer hold. Dropping them unasked would give its callers more than was meant. */
export function hasStrandedLimits(draft: Draft): boolean {
  if (draft.access === 'DENY' || takesDetails(draft)) return false;
  const { cqlFilterRead, cqlFilterWrite, defaultStyle, allowedStyles, attributes, furtherLimits } = draft;
  return Boolean(
    cqlFilterRead.trim() ||
    cqlFilterWrite.trim() ||
    defaultStyle ||
    allowedStyles[0] ||
    attributes[0] ||
    furtherLimits,
  );
}

export const noDetails: Partial<Draft> = {
  cqlFilterRead: '',
  cqlFilterWrite: '',
  defaultStyle: '',
  allowedStyles: [],
  attributes: [],
  furtherLimits: undefined,
};

export function matchOf(draft: Draft): Omit<RuleContent, 'access'> {
  return Object.fromEntries(
    matchFields.flatMap((name) => (isAny(draft[name]) ? [] : [[name, draft[name].trim()]])),
  );
}

/** The server leaves out what is empty. */
export function contentOf(draft: Draft): RuleContent {
  const rule = { ...matchOf(draft), access: draft.access };
  if (draft.access === 'DENY') return rule;
  const limits = {
    allowedArea: draft.allowedArea,
    spatialFilterType: draft.spatialFilterType || undefined,
    catalogMode: draft.catalogMode || undefined,
  };
  if (!takesDetails(draft)) return { ...rule, limits };
  const { cqlFilterRead, cqlFilterWrite, defaultStyle, allowedStyles, attributes, layerType } = draft;
  const details = { cqlFilterRead, cqlFilterWrite, defaultStyle, allowedStyles, attributes, layerType };
  if (draft.areaInLimits) return { ...rule, limits, layerDetails: details };
  return { ...rule, limits: draft.furtherLimits, layerDetails: { ...limits, ...details } };
}

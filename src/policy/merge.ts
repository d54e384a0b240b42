import { anyOf } from '../filter/build.js';
import type { Filter } from '../filter/model.js';
import {
  type AttributeAccess,
  attributeAccesses,
  type CatalogMode,
  catalogModes,
  type Decision,
  type LayerDetails,
  type Rule,
} from './model.js';
import { combine, type PendingArea } from './pending-area.js';
import type { Entry } from './rules/rule-list.js';
import { type Limit, termsOf } from './terms.js';

export interface MergedLimits {
  readonly area: PendingArea | null;
  readonly clipArea: PendingArea | null;
  readonly catalogMode: CatalogMode | null;
}

type Portrayal = Pick<Decision, 'attributes' | 'allowedStyles' | 'defaultStyle' | 'namedStyles'>;
type MergedDetails = Portrayal & Pick<Decision, 'readFilter' | 'writeFilter'>;

/** The most permissive of the allowed walks' areas and modes. */
export function mergeLimits(limits: readonly Limit[]): MergedLimits {
  const catalogMode = catalogModes.findLast((mode) => limits.some((limit) => limit.mode === mode)) ?? null;
  if (limits.some((limit) => !limit.area)) return { area: null, clipArea: null, catalogMode };
  const unionOf = (clip: boolean): PendingArea | null =>
    combine(
      'union',
      limits.map((limit) => (limit.clip === clip ? limit.area : null)),
    );
  return { area: unionOf(false), clipArea: unionOf(true), catalogMode };
}

/** The most permissive of the ALLOW rules' details, each kind on its own. The rules come in order. */
export function mergeDetails(grants: readonly Entry<Rule>[]): MergedDetails {
  const terms = grants.map(termsOf);
  return {
    readFilter: mergeFilters(terms.map((each) => each.readFilter)),
    writeFilter: mergeFilters(terms.map((each) => each.writeFilter)),
    ...mergePortrayal(grants.map(({ rule }) => rule.layerDetails ?? {})),
  };
}

/** The attributes and the styles. */
export function mergePortrayal(details: readonly LayerDetails[]): Portrayal {
  return {
    attributes: mergeAttributes(details),
    allowedStyles: mergeStyles(details),
    defaultStyle: details.every((each) => each.defaultStyle) ? (details[0]?.defaultStyle ?? null) : null,
    namedStyles: [
      ...new Set([
        ...details.flatMap((each) => each.defaultStyle ?? []),
        ...details.flatMap((each) => each.allowedStyles?.toSorted() ?? []),
      ]),
    ],
  };
}

function mergeFilters(filters: readonly (Filter | null)[]): Filter | null {
  if (filters.length === 0 || filters.includes(null)) return null;
  return filters.length === 1 ? (filters[0] ?? null) : anyOf(filters);
}

function mergeStyles(details: readonly LayerDetails[]): string[] {
  if (details.some((each) => !each.allowedStyles?.length)) return [];
  return [...new Set(details.flatMap((each) => each.allowedStyles ?? []))].sort();
}

function mergeAttributes(details: readonly LayerDetails[]): Map<string, AttributeAccess> | null {
  if (details.length === 0 || details.some((each) => !each.attributes?.length)) return null;
  const widest = new Map<string, AttributeAccess>();
  for (const { name, access } of details.flatMap((each) => each.attributes ?? [])) {
    if (!isNarrower(access, widest.get(name) ?? 'NONE')) widest.set(name, access);
  }
  return widest;
}

export function isNarrower(a: AttributeAccess, b: AttributeAccess): boolean {
  return attributeAccesses.indexOf(a) < attributeAccesses.indexOf(b);
}

import type { Filter } from '../filter/model.js';
import { parseRuleFilter } from '../filter/rule.js';
import { parseArea } from '../geometry/areas/area.js';
import { messageOf } from '../text/input-error.js';
import { FadingCache } from '../util/fading-cache.js';
import { remember } from '../util/maps.js';
import { type CatalogMode, catalogModes, type Rule, type RuleLimits } from './model.js';
import { combine, type PendingArea } from './pending-area.js';
import { readField } from './rule-error.js';
import type { Entry } from './rules/rule-list.js';

/** What a LIMIT rule adds to a walk. An ALLOW rule and an enclosing group add the same. */
export interface Limit {
  readonly area: PendingArea | null;
  readonly clip: boolean;
  readonly mode: CatalogMode | null;
}

/** A rule's filters and areas, parsed. */
export interface Terms {
  readonly limit: Limit;
  readonly readFilter: Filter | null;
  readonly writeFilter: Filter | null;
  /** Why the rule cannot be read. Such a rule denies. */
  readonly fault?: string;
}

const noLimit: Limit = { area: null, clip: false, mode: null };
const noTerms: Terms = { limit: noLimit, readFilter: null, writeFilter: null };

/** Rules that share a text share one parsed value, and with it whatever is cached on that value. */
function parserOf<T extends object>(parse: (text: string) => T): (field: string, text?: string) => T | null {
  const parsed = new FadingCache<T>(8_000_000, (_, text) => text.length + 200);
  return (field, text) =>
    text === undefined ? null : readField(field, () => remember(parsed, text, () => parse(text)));
}

const readFilter = parserOf(parseRuleFilter);
/** Validation reads through it too, so that a country's border is parsed once and not again at its first use. */
export const readArea = parserOf(parseArea);
const termsByRule = new WeakMap<Entry<Rule>, Terms>();

/** Parses a rule the first time that a decision needs it, which keeps loading fast. */
export function termsOf(entry: Entry<Rule>): Terms {
  if (!entry.rule.limits && !entry.rule.layerDetails && !entry.pattern.unreadable) return noTerms;
  return remember(termsByRule, entry, () => parseTerms(entry));
}

/** Keeps nothing on the rule, for a look at all of them. */
export function parseTerms({ id, rule, pattern }: Entry<Rule>): Terms {
  if (pattern.unreadable) return { ...noTerms, fault: `Rule ${id}: Invalid address range or date` };
  const { limits, layerDetails } = rule;
  try {
    return {
      limit: allLimits([limitOf('limits', limits), limitOf('layerDetails', layerDetails)]),
      readFilter: readFilter('layerDetails.cqlFilterRead', layerDetails?.cqlFilterRead),
      writeFilter: readFilter('layerDetails.cqlFilterWrite', layerDetails?.cqlFilterWrite),
    };
  } catch (error) {
    return { ...noTerms, fault: `Rule ${id}: ${messageOf(error)}` };
  }
}

function limitOf(path: string, { allowedArea, spatialFilterType, catalogMode }: RuleLimits = {}): Limit {
  const area = readArea(`${path}.allowedArea`, allowedArea);
  return { area, clip: spatialFilterType === 'CLIP', mode: catalogMode ?? null };
}

/** All the limits at once: the areas intersect, one CLIP makes it a clip, and the strictest mode holds. */
export function allLimits(limits: readonly Limit[]): Limit {
  if (limits.length < 2) return limits[0] ?? noLimit;
  const areas = limits.map((limit) => limit.area);
  return {
    area: combine('intersection', areas),
    clip: limits.some((limit) => limit.clip),
    mode: strictestMode(limits.map((limit) => limit.mode)),
  };
}

export function strictestMode(modes: readonly (CatalogMode | null)[]): CatalogMode | null {
  return catalogModes.find((mode) => modes.includes(mode)) ?? null;
}

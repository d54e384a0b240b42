import type { Area } from '../geometry/model.js';
import { messageOf } from '../text/input-error.js';
import { type Assessment, isGranted } from './matched-rules.js';
import { type DecisionCache, type Ground, workOut } from './pending-area.js';
import { isAllowed } from './groups.js';
import { mergeDetails, type MergedLimits, mergeLimits } from './merge.js';
import type { Decision, Rule } from './model.js';
import type { Entry } from './rules/rule-list.js';
import { termsOf } from './terms.js';
import type { Walk } from './walk.js';

/** A decision whose filters and areas are not merged yet. */
export interface Draft extends MergedLimits {
  /** Within one process, equal keys mean equal decisions, whoever asks and at whichever revision. */
  readonly key: string;
  readonly grant: Decision['grant'];
  /** The ALLOW rules whose details merge, in order. */
  readonly detailed: readonly Entry<Rule>[];
  readonly deciding: readonly Entry<Rule>[];
}

export const unrestricted: Decision = {
  ...mergeDetails([]),
  grant: 'ALLOW',
  area: null,
  clipArea: null,
  catalogMode: null,
  ruleIds: [],
};

/** A denial by GeoServer's rules keeps the limits, since CHALLENGE mode still shows the layer's metadata. */
export function draftOf(assessment: Assessment): Draft {
  const { rules, byRole = [] } = assessment.walks ?? {};
  const allowed = byRole.filter(isAllowed);
  const grants = [...new Set(allowed.map((walk) => walk.last))];
  // Their order matters only to their details, which a single rule without any lifts altogether.
  const detailed = grants.every(({ rule }) => rule.layerDetails) ? (rules?.sort(grants) ?? []) : [];
  const deciding = decidingRules(byRole, allowed.length > 0);
  const grant = isGranted(assessment) ? 'ALLOW' : 'DENY';
  const { area, clipArea, catalogMode } = mergeLimits(allowed.map((walk) => walk.limit));
  const key = [grant, serialsOf(detailed), serialsOf(deciding), area?.key, clipArea?.key, catalogMode].join(
    ' ',
  );
  return { key, grant, detailed, deciding, area, clipArea, catalogMode };
}

/** A denied walk decides nothing once another is allowed, but an unreadable rule should still be heard of. */
function decidingRules(walks: readonly Walk[], someAllowed: boolean): Entry<Rule>[] {
  const rules = new Set<Entry<Rule>>();
  for (const { limit, last, deciding } of walks) {
    if (someAllowed && !limit && !(last && termsOf(last).fault)) continue;
    for (const entry of deciding) rules.add(entry);
  }
  return [...rules];
}

/** The costly half. It never rejects: a decision that cannot be worked out is a denial with a `fault`. */
export async function decisionOf(draft: Draft, cache?: DecisionCache): Promise<Decision> {
  const { grant, catalogMode, deciding } = draft;
  const ruleIds = deciding.map((entry) => entry.id);
  try {
    const area = draft.area && (await areaOf(draft.area, cache));
    const clipArea = draft.clipArea && (await areaOf(draft.clipArea, cache));
    const fault = deciding.map((entry) => termsOf(entry).fault).find(Boolean);
    return { grant, area, clipArea, catalogMode, ruleIds, fault, ...mergeDetails(draft.detailed) };
  } catch (error) {
    const fault = `The areas of rules ${ruleIds.join(', ')} cannot be combined: ${messageOf(error)}`;
    return { ...unrestricted, grant: 'DENY', ruleIds, fault };
  }
}

async function areaOf(ground: Ground, cache?: DecisionCache): Promise<Area> {
  const area = cache ? await cache.areaOf(ground) : workOut(ground);
  // Areas are reprojected on first use. If that fails, it should deny one layer, and not fail a whole request.
  void area.bounds;
  return area;
}

function serialsOf(entries: readonly Entry<Rule>[]): string {
  return entries.map((entry) => entry.serial).join();
}

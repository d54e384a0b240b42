import type { Area } from '../geometry/model.js';
import { messageOf } from '../text/input-error.js';
import { type Assessment, isGranted } from './assess.js';
import { type DecisionCache, type Ground, isCombination, workOut } from './ground.js';
import { isAllowed } from './groups.js';
import { mergeDetails, type MergedLimits, mergeLimits } from './merge.js';
import type { Decision, Rule } from './model.js';
import type { Entry } from './rules/rule-list.js';
import { termsOf } from './terms.js';

/** A decision whose filters and areas are not merged yet. */
export interface Draft extends MergedLimits {
  /** Within one process, equal keys mean equal decisions, whoever asks and at whichever revision. */
  readonly key: string;
  readonly grant: Decision['grant'];
  /** The ALLOW rules that walks ended on, in order. */
  readonly grants: readonly Entry<Rule>[];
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
  const { matching = [], byRole = [] } = assessment.walks ?? {};
  const allowed = byRole.filter(isAllowed);
  const lasts = new Set(allowed.map((walk) => walk.last));
  const grants = matching.filter((entry) => lasts.has(entry));
  const used = new Set<Entry<Rule>>();
  for (const walk of byRole) {
    const counts =
      allowed.length === 0 || walk.limit !== undefined || (walk.last && termsOf(walk.last).fault);
    if (counts) for (const entry of walk.deciding) used.add(entry);
  }
  const deciding = [...used];
  const grant = isGranted(assessment) ? 'ALLOW' : 'DENY';
  const { area, clipArea, catalogMode } = mergeLimits(allowed.map((walk) => walk.limit));
  const key = [grant, serialsOf(grants), serialsOf(deciding), area?.key, clipArea?.key, catalogMode].join(
    ' ',
  );
  return { key, grant, grants, deciding, area, clipArea, catalogMode };
}

/** The costly half. It never rejects: a decision that cannot be worked out is a denial with a `fault`. */
export async function decisionOf(draft: Draft, cache?: DecisionCache): Promise<Decision> {
  const { grant, catalogMode, deciding } = draft;
  const ruleIds = deciding.map((entry) => entry.id);
  try {
    const area = draft.area && (await areaOf(draft.area, cache));
    const clipArea = draft.clipArea && (await areaOf(draft.clipArea, cache));
    const fault = deciding.map((entry) => termsOf(entry).fault).find(Boolean);
    return { grant, area, clipArea, catalogMode, ruleIds, fault, ...mergeDetails(draft.grants) };
  } catch (error) {
    const fault = `The areas of rules ${ruleIds.join(', ')} cannot be combined: ${messageOf(error)}`;
    return { ...unrestricted, grant: 'DENY', ruleIds, fault };
  }
}

async function areaOf(ground: Ground, cache?: DecisionCache): Promise<Area> {
  const area = cache && isCombination(ground) ? await cache.areaOf(ground) : workOut(ground);
  // Areas are reprojected on first use. If that fails, it should deny one layer, and not fail a whole request.
  void area.bounds;
  return area;
}

function serialsOf(entries: readonly Entry<Rule>[]): string {
  return entries.map((entry) => entry.serial).join();
}

import type { Area } from '../geometry/model.js';
import { messageOf } from '../text/input-error.js';
import { isAllowed } from './groups.js';
import { isGranted, type MatchedRules } from './matched-rules.js';
import { mergeDetails, mergeLimits } from './merge.js';
import type { CatalogMode, Decision, Rule } from './model.js';
import { type AreaCache, type PendingArea, workOut } from './pending-area.js';
import type { Entry } from './rules/rule-list.js';
import { strictestMode, termsOf } from './terms.js';
import type { Walk } from './walk.js';

/** Enough of a decision to look it up in a cache, before its filters and areas are merged. */
export interface PendingDecision {
  /** Within one process, equal keys mean equal decisions, whoever asks and at whichever revision. */
  readonly key: string;
  readonly deciding: readonly Entry<Rule>[];
  /** The costly part. It never rejects: what cannot be worked out is a denial with a `fault`. */
  workOut(areas?: AreaCache): Promise<Decision>;
}

export const unrestricted: Decision = withAccess(
  { grant: 'ALLOW', area: null, clipArea: null, catalogMode: null, ruleIds: [], ...mergeDetails([]) },
  true,
  'HIDE',
);

/** A denial by GeoServer's rules keeps the limits, since CHALLENGE mode still shows the layer's metadata. */
export function decide(matched: MatchedRules, globalMode: CatalogMode): PendingDecision {
  const { rules, byRole = [] } = matched.walks ?? {};
  const allowed = byRole.filter(isAllowed);
  const grants = [...new Set(allowed.map((walk) => walk.last))];
  // Their order matters only to their details, which a single rule without any lifts altogether.
  const detailed = grants.every(({ rule }) => rule.layerDetails) ? (rules?.sort(grants) ?? []) : [];
  const deciding = decidingRules(byRole, allowed.length > 0);
  const grant = isGranted(matched) ? 'ALLOW' : 'DENY';
  const { area, clipArea, catalogMode } = mergeLimits(allowed.map((walk) => walk.limit));
  const mode = modeOf(matched, catalogMode, globalMode);
  const mayWrite = matched.write.allowed;
  const serials = [detailed, deciding].map((entries) => entries.map((entry) => entry.serial).join());
  return {
    key: [grant, ...serials, area?.key, clipArea?.key, catalogMode, mode, mayWrite].join(' '),
    deciding,
    async workOut(areas) {
      const ruleIds = deciding.map((entry) => entry.id);
      try {
        const merged = {
          area: area && (await areaOf(area, areas)),
          clipArea: clipArea && (await areaOf(clipArea, areas)),
          fault: deciding.map((entry) => termsOf(entry).fault).find(Boolean),
          ...mergeDetails(detailed),
        };
        return withAccess({ grant, catalogMode, ruleIds, ...merged }, mayWrite, mode);
      } catch (error) {
        const fault = `The areas of rules ${ruleIds.join(', ')} cannot be combined: ${messageOf(error)}`;
        return withAccess({ ...unrestricted, grant: 'DENY', ruleIds, fault }, mayWrite, mode);
      }
    },
  };
}

/** Adds the fields that follow from the others. */
export function withAccess(
  limits: Omit<Decision, 'readable' | 'writable' | 'mode'>,
  mayWrite: boolean,
  mode: CatalogMode,
): Decision {
  const granted = limits.grant === 'ALLOW';
  const readable = granted && limits.readFilter?.kind !== 'exclude';
  // A spread with more fields after it gives each decision a shape of its own, which slows every reader.
  return Object.assign({}, limits, { readable, writable: granted && mayWrite, mode });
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

function modeOf({ barred, read }: MatchedRules, own: CatalogMode | null, global: CatalogMode): CatalogMode {
  // No login would make GeoServer serve the member of an opaque group.
  if (barred === 'opaque') return 'HIDE';
  // A rule's milder mode must not reveal what GeoServer's own rules hide.
  return (read.allowed && !barred ? own : strictestMode([own, global])) ?? global;
}

async function areaOf(pending: PendingArea, cache?: AreaCache): Promise<Area> {
  const area = cache ? await cache.areaOf(pending) : workOut(pending);
  // Areas are reprojected on first use. If that fails, it should deny one layer, and not fail a whole request.
  void area.bounds;
  return area;
}

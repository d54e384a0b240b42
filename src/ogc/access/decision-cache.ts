import { LRUCache } from 'lru-cache';
import type { Assessment } from '../../policy/matched-rules.js';
import { decisionOf, type Draft, draftOf, unrestricted } from '../../policy/decide.js';
import type { DecisionCache } from '../../policy/pending-area.js';
import type { CatalogMode, Decision } from '../../policy/model.js';
import { narrow } from '../../policy/narrow.js';
import { strictestMode } from '../../policy/terms.js';
import { FadingCache } from '../../util/fading-cache.js';
import { remember } from '../../util/maps.js';
import type { Verdict } from '../model.js';

export const unrestrictedVerdict: Verdict = { ...unrestricted, readable: true, writable: true, mode: 'HIDE' };

/** By outcome, so that callers and revisions with one outcome share one object. Sized in rough bytes. */
const lightVerdicts = new LRUCache<string, Known>({
  maxSize: 32_000_000,
  sizeCalculation: ({ size }) => size,
});
/** These hold on to an area or a long filter, which should go soon after its rule. */
const heavyVerdicts = new FadingCache<Known>(64_000_000, ({ size }) => size);
const heavyBytes = 4000;

interface Known {
  readonly verdict: Promise<Verdict>;
  readonly size: number;
}

export function verdictOf(
  assessment: Assessment,
  globalMode: CatalogMode,
  cache?: DecisionCache,
): Promise<Verdict> {
  const draft = draftOf(assessment);
  const mode = modeOf(assessment, draft.catalogMode, globalMode);
  const mayWrite = assessment.write.allowed;
  const key = `${draft.key} ${mode} ${mayWrite}`;
  const size = sizeOf(draft);
  const known = remember(size < heavyBytes ? lightVerdicts : heavyVerdicts, key, () => ({
    verdict: decisionOf(draft, cache).then((decision) => asVerdict(decision, mayWrite, mode)),
    size,
  }));
  return known.verdict;
}

/** What is left when both must hold: a WPS input is decided once for each process in the chain. */
export function narrowVerdicts(a: Verdict, b: Verdict): Verdict {
  if (a === b || !a.readable) return a;
  if (!b.readable) return b;
  return asVerdict(narrow(a, b), a.writable && b.writable, strictestMode([a.mode, b.mode]) ?? a.mode);
}

function asVerdict(decision: Decision, mayWrite: boolean, mode: CatalogMode): Verdict {
  const granted = decision.grant === 'ALLOW';
  const readable = granted && decision.readFilter?.kind !== 'exclude';
  // A spread with more fields after it gives each verdict a shape of its own, which slows every reader.
  return Object.assign({}, decision, { readable, writable: granted && mayWrite, mode });
}

function modeOf({ barred, read }: Assessment, own: CatalogMode | null, global: CatalogMode): CatalogMode {
  // No login would make GeoServer serve the member of an opaque group.
  if (barred === 'opaque') return 'HIDE';
  // A rule's milder mode must not reveal what GeoServer's own rules hide.
  return (read.allowed && !barred ? own : strictestMode([own, global])) ?? global;
}

/** A parsed area or filter takes some ten times the bytes of its text. */
function sizeOf({ deciding }: Draft): number {
  let size = 1000;
  for (const { limits, layerDetails: details } of deciding.map((entry) => entry.rule)) {
    const texts = [
      limits?.allowedArea,
      details?.allowedArea,
      details?.cqlFilterRead,
      details?.cqlFilterWrite,
    ];
    for (const text of texts) size += 10 * (text?.length ?? 0);
  }
  return Math.min(size, 4_000_000);
}

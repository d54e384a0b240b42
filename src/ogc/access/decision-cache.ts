import { LRUCache } from 'lru-cache';
import type { PendingDecision } from '../../policy/decide.js';
import type { Decision } from '../../policy/model.js';
import type { AreaCache } from '../../policy/pending-area.js';
import { FadingCache } from '../../util/fading-cache.js';
import { remember } from '../../util/maps.js';

/** By outcome, so that callers and revisions with one outcome share one object. Sized in rough bytes. */
const lightDecisions = new LRUCache<string, Known>({
  maxSize: 32_000_000,
  sizeCalculation: ({ size }) => size,
});
/** These hold on to an area or a long filter, which should go soon after its rule. */
const heavyDecisions = new FadingCache<Known>(64_000_000, ({ size }) => size);
const heavyBytes = 4000;

interface Known {
  readonly decision: Promise<Decision>;
  readonly size: number;
}

export function cachedDecision(pending: PendingDecision, areas?: AreaCache): Promise<Decision> {
  const size = sizeOf(pending);
  const cache = size < heavyBytes ? lightDecisions : heavyDecisions;
  return remember(cache, pending.key, () => ({ decision: pending.workOut(areas), size })).decision;
}

/** A parsed area or filter takes some ten times the bytes of its text. */
function sizeOf({ deciding }: PendingDecision): number {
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

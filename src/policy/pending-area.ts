import { createHash } from 'node:crypto';
import { intersectAreas, uniteAreas } from '../geometry/areas/combine.js';
import type { Area } from '../geometry/model.js';

/** An area that is yet to be worked out. Its key is a hash of the content, so a cached result is never stale. */
export type PendingArea = Area | Combination;

export interface Combination {
  readonly key: string;
  readonly operation: 'intersection' | 'union';
  readonly parts: readonly PendingArea[];
}

/** Works out areas, the costly part of a decision. */
export interface AreaCache {
  areaOf(pending: PendingArea): Promise<Area>;
}

export const isCombination = (pending: PendingArea): pending is Combination => 'parts' in pending;

/** Absent parts are left out; `null` when none remains. */
export function combine(
  operation: Combination['operation'],
  pendingAreas: readonly (PendingArea | null)[],
): PendingArea | null {
  const present = pendingAreas.filter((pending) => pending !== null);
  if (present.length < 2) return present[0] ?? null;
  const parts = [...new Map(present.map((pending) => [pending.key, pending])).values()];
  if (parts.length < 2) return parts[0] ?? null;
  parts.sort((a, b) => (a.key < b.key ? -1 : 1));
  const content = JSON.stringify([operation, parts.map((part) => part.key)]);
  return { key: createHash('sha256').update(content).digest('base64url'), operation, parts };
}

export function workOut(pending: PendingArea): Area {
  if (!isCombination(pending)) return pending;
  const operate = pending.operation === 'union' ? uniteAreas : intersectAreas;
  return inHalves(pending.parts, operate);
}

/** Joining one part at a time would go over the growing result again and again. */
function inHalves(parts: readonly PendingArea[], operate: (a: Area, b: Area) => Area): Area {
  const [first] = parts;
  if (first && parts.length === 1) return workOut(first);
  const half = parts.length >> 1;
  return operate(inHalves(parts.slice(0, half), operate), inHalves(parts.slice(half), operate));
}

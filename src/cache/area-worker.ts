// The other end of AreaThread.
import { parentPort } from 'node:worker_threads';
import { parseArea } from '../geometry/areas/area.js';
import { type PendingArea, workOut } from '../policy/pending-area.js';
import { messageOf } from '../text/input-error.js';
import type { Outcome, Recipe } from './area-thread.js';

function pendingAreaOf(recipe: Recipe): PendingArea {
  return typeof recipe === 'string'
    ? parseArea(recipe)
    : { ...recipe, parts: recipe.parts.map(pendingAreaOf) };
}

function outcomeOf(recipe: Recipe): Outcome {
  try {
    const { key, geometry } = workOut(pendingAreaOf(recipe));
    const polygons = geometry.coordinates.map((rings) => rings.map((ring) => new Float64Array(ring.flat())));
    return { key, polygons };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

parentPort?.on('message', (recipe: Recipe) => parentPort?.postMessage(outcomeOf(recipe)));

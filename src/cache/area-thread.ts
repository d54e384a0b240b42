import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Position } from 'geojson';
import { areaOf } from '../geometry/areas/area.js';
import type { Area } from '../geometry/model.js';
import { type Combination, type PendingArea, isCombination, workOut } from '../policy/pending-area.js';
import type { StoreLog } from '../store/model.js';
import { TaskQueue } from '../util/task-queue.js';

/** A pending area as plain data, with each area as it was written. */
export type Recipe = string | (Omit<Combination, 'parts'> & { readonly parts: readonly Recipe[] });

/** Rings are x and y in turn, which cross between threads far faster than positions do. */
export type Outcome =
  { readonly key: string; readonly polygons: Float64Array[][] } | { readonly fault: string };

/** Some 10,000 vertices. Less is worked out sooner than a thread starts. */
const heavyCharacters = 250_000;
const idleMs = 30_000;

/** Whether working it out would hold up other requests. */
export function isHeavy(pending: PendingArea): boolean {
  const lengths = areasIn(pending).map(({ text }) => text?.length ?? NaN);
  return lengths.reduce((sum, length) => sum + length, 0) > heavyCharacters;
}

/** Repairs, reprojects and combines heavy areas, one at a time, in a thread that lives while it has work. */
export class AreaThread {
  private readonly queue = new TaskQueue();
  private worker?: Worker;
  private idle?: NodeJS.Timeout;

  constructor(private readonly log?: StoreLog) {}

  async workOut(pending: PendingArea): Promise<Area> {
    const outcome = await this.queue.run(() => this.ask(recipeOf(pending)));
    if (!outcome) return workOut(pending);
    if ('fault' in outcome) throw new Error(outcome.fault);
    const polygons = outcome.polygons.map((rings) => rings.map(positionsOf));
    // Where the result is one of the parts, it keeps the exact form in which that was written.
    const { native } = areasIn(pending).find(({ key }) => key === outcome.key) ?? {};
    return { ...areaOf(polygons, outcome.key), native };
  }

  /** Lets the work under way finish. */
  close(): Promise<void> {
    return this.queue.run(async () => this.stop());
  }

  /** `undefined` if the thread fails, which is no reason to deny. */
  private async ask(recipe: Recipe): Promise<Outcome | undefined> {
    clearTimeout(this.idle);
    try {
      this.worker ??= new Worker(new URL('area-worker.js', import.meta.url));
      this.worker.postMessage(recipe);
      const [outcome] = (await once(this.worker, 'message')) as [Outcome];
      this.idle = setTimeout(() => this.stop(), idleMs);
      return outcome;
    } catch (err) {
      this.log?.warn({ err }, 'The thread for large areas failed, so this one is worked out without it');
      this.stop();
      return undefined;
    }
  }

  private stop(): void {
    clearTimeout(this.idle);
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

function areasIn(pending: PendingArea): Area[] {
  return isCombination(pending) ? pending.parts.flatMap(areasIn) : [pending];
}

function recipeOf(pending: PendingArea): Recipe {
  return isCombination(pending) ? { ...pending, parts: pending.parts.map(recipeOf) } : (pending.text ?? '');
}

function positionsOf(ring: Float64Array): Position[] {
  return Array.from({ length: ring.length / 2 }, (_, at) => [ring[2 * at] ?? NaN, ring[2 * at + 1] ?? NaN]);
}

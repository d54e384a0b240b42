import { z } from 'zod';
import { UpstreamError } from '../upstream/model.js';

const concurrency = 6;

/** Like `Promise.all` over a map, with few requests under way so that a load leaves the upstream usable. */
export async function mapFewAtOnce<T, R>(items: readonly T[], load: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  let failed = false;
  async function work(): Promise<void> {
    for (const [index, item] of queue) {
      if (failed) return;
      try {
        results[index] = await load(item);
      } catch (error) {
        failed = true;
        throw error;
      }
    }
  }
  await Promise.all(Array.from({ length: concurrency }, work));
  return results;
}

export function pathOf(...segments: (string | undefined)[]): string {
  return segments.map((segment) => (segment === undefined ? '' : `/${encodeURIComponent(segment)}`)).join('');
}

export function badAnswer(message: string, cause?: unknown): UpstreamError {
  return new UpstreamError('BAD_ANSWER', message, { cause });
}

/** @param what Names the document in the error. */
export function parseJson<T>(text: string, shape: z.ZodType<T>, what: string): T {
  try {
    return shape.parse(JSON.parse(text));
  } catch (error) {
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : 'it is not JSON';
    throw badAnswer(`Cannot read ${what}: ${reason}`, error);
  }
}

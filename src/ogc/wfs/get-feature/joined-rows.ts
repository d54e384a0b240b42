import { allOf, idFilter } from '../../../filter/build.js';
import { addTo } from '../../../util/maps.js';
import { limitsRows } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { GmlScanner } from '../../output/gml-scan.js';
import { rewriteChunks, textOfBytes } from '../../output/stream.js';
import { offPlan } from '../../second-lock.js';
import type { FeatureType } from '../names.js';
import { rowFilterOf } from '../query/limits.js';
import type { BoundQuery } from '../query/model.js';
import { readIds } from '../transaction/rows.js';

// How GeoServer shares a filter out among the sides of a join is a guess. So the rows of the answer are put to it
// again, by their ids, in a plain query for each type. That holds for any filter, on hidden attributes too.

/** How much of an answer is held back for one round of questions. */
const batchBytes = 1024 * 1024;

export function joinsLimitedRows({ asked: { types } }: BoundQuery): boolean {
  return types.length > 1 && types.some(({ decision }) => limitsRows(decision));
}

/** Passes on an answer in GML 3.2, each part once its rows are confirmed. */
export async function* withRowsConfirmed(
  answer: AsyncIterable<Buffer>,
  queries: readonly BoundQuery[],
  context: OgcContext,
): AsyncGenerator<Buffer> {
  const types = new Map(
    queries.flatMap(({ asked }) => asked.types).map((one) => [one.layer.qualifiedName, one]),
  );
  const unconfirmed = new Map<FeatureType, string[]>();
  const scanner = new GmlScanner({
    root: (declaration, tag) => declaration + tag,
    wrapper: (tag) => tag,
    bounds: (xml) => xml,
    feature({ xml }) {
      const [, bytes = '', id = ''] = /^[^<]*<([^>=]*?) gml:id="([^"]*)"/.exec(xml) ?? [];
      const type = types.get(textOfBytes(bytes));
      if (!type) throw offPlan(`a join holds a feature of another type, ${textOfBytes(bytes)}`);
      if (limitsRows(type.decision)) addTo(unconfirmed, type, textOfBytes(id));
      return xml;
    },
    end: (tag) => tag,
  });

  const held: Buffer[] = [];
  let size = 0;
  async function release(): Promise<Buffer> {
    for (const [type, ids] of unconfirmed) await confirm(type, ids, context);
    unconfirmed.clear();
    size = 0;
    return Buffer.concat(held.splice(0));
  }
  for await (const chunk of rewriteChunks(answer, scanner)) {
    held.push(chunk);
    size += chunk.length;
    if (size >= batchBytes) yield await release();
  }
  yield await release();
}

async function confirm(type: FeatureType, ids: readonly string[], context: OgcContext): Promise<void> {
  const filter = allOf(rowFilterOf(type), idFilter(ids));
  const permitted = new Set(await readIds([{ type, filter }], context));
  const hidden = ids.find((id) => !permitted.has(id));
  if (hidden !== undefined) throw offPlan(`a join holds the hidden row ${hidden}`);
}

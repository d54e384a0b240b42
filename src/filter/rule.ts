import { isKnownSrid } from '../geometry/crs/crs.js';
import { InputError } from '../text/input-error.js';
import { parseEcql } from './ecql/parse.js';
import { printEcql } from './ecql/print.js';
import { checkCall } from './functions.js';
import type { Filter } from './model.js';
import { nodesOf } from './walk.js';

/**
 * Reads a rule's CQL, and checks all that can be checked without its layer.
 * @throws InputError
 */
export function parseRuleFilter(text: string): Filter {
  const filter = parseEcql(text);
  for (const node of nodesOf(filter)) {
    if (node.kind === 'call') checkCall(node);
    if (
      (node.kind === 'geometry' || node.kind === 'bbox') &&
      node.srid !== undefined &&
      !isKnownSrid(node.srid)
    ) {
      throw new InputError(`EPSG:${node.srid} is not a known CRS`);
    }
  }
  // What cannot be printed could never be sent.
  printEcql(filter);
  return filter;
}

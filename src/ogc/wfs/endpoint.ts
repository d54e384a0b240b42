import { scopedPath } from '../capabilities/listing.js';
import type { OgcContext } from '../model.js';

/** The upstream's WFS for a request. A workspace may have service settings of its own, or be isolated. */
export function wfsPath({ scope }: OgcContext): string {
  return scopedPath(scope, 'wfs');
}

import { allowedArea } from '../../geometry/areas/combine.js';
import type { Area } from '../../geometry/model.js';
import type { Action } from '../../policy/model.js';
import { firstText, rewriteSections } from '../capabilities/sections.js';
import type { OgcContext } from '../model.js';
import { isListed } from '../resolve.js';
import { layersCalled } from './names.js';
import { generationOf, type WcsVersion } from './version.js';

export interface Listing {
  readonly action: Action;
  readonly version: WcsVersion;
  /** The local names of the elements that each describe one coverage. */
  readonly entries: string;
  cut(entry: string, area: Area): string;
}

const idElements = { '1.0': 'name', '1.1': 'Identifier', '2.0': 'CoverageId' } as const;

/** Drops the coverages of a document that the caller may not know of, and cuts the others to their areas. */
export function filterEntries(xml: string, listing: Listing, context: OgcContext): Promise<string> {
  const { action, version, entries } = listing;
  return rewriteSections(xml, entries, async (entry) => {
    const id = firstText(entry, idElements[generationOf(version)]) ?? '';
    // An id that could mean several layers is listed only if it may be for all of them.
    const layers = layersCalled(id, version, context, context.scope);
    if (layers.length === 0) context.noteMiss();
    const decisions = await Promise.all(layers.map((layer) => context.access.decide(action, layer)));
    const [decision] = decisions;
    if (!decision || !decisions.every(isListed)) return '';
    const area = allowedArea(decision);
    return area ? listing.cut(entry, area) : entry;
  });
}

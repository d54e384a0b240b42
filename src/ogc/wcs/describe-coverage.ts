import type { Area } from '../../geometry/model.js';
import { limits } from '../../limits.js';
import { childrenOf, textOf } from '../../xml/tree.js';
import { filteredDocument } from '../capabilities/document.js';
import { replaceSections } from '../capabilities/sections.js';
import type { OgcRequest, Operation } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import type { DocumentPlan } from './capabilities.js';
import { cutGrid, cutLonLatBoxes, withGridSize } from './extents.js';
import { filterEntries } from './listing.js';
import { resolveCoverage, upstreamId, wcsAction, wcsPath } from './names.js';
import { type Generation, generationOf, requireVersion } from './version.js';

const action = wcsAction('DescribeCoverage');

const dialects = {
  '1.0': { key: 'COVERAGE', element: 'Coverage', entries: 'CoverageOffering' },
  '1.1': { key: 'IDENTIFIERS', element: 'Identifier', entries: 'CoverageDescription' },
  '2.0': { key: 'COVERAGEID', element: 'CoverageId', entries: 'CoverageDescription' },
} as const;

export const describeCoverage: Operation<DocumentPlan> = {
  action,

  async plan(request, context) {
    const version = requireVersion(request);
    const generation = generationOf(version);
    const ids: string[] = [];
    for (const id of idsOf(request, generation)) {
      const { layer } = await resolveCoverage(id, version, { action, wants: 'metadata' }, context);
      ids.push(upstreamId(layer, version, context));
    }
    const params = {
      SERVICE: 'WCS',
      VERSION: version,
      REQUEST: 'DescribeCoverage',
      [dialects[generation].key]: ids.join() || undefined,
    };
    const steps = [{ kind: 'filter', summary: "cut the extents to the caller's areas" }];
    return { version, requests: [{ path: wcsPath, params }], steps };
  },

  respond({ requests: [request], version }, context) {
    const { entries } = dialects[generationOf(version)];
    const cut = (entry: string, area: Area): string => cutLonLatBoxes(cutGrid(entry, area), area);
    return filteredDocument(request, context, async (xml) => {
      const visible = await filterEntries(xml, { action, version, entries, cut }, context);
      return replaceSections(visible, 'SpatialDomain', withGridSize);
    });
  },
};

/** In WCS 1.0, none means all. */
function idsOf({ xml, params }: OgcRequest, generation: Generation): string[] {
  const { key, element } = dialects[generation];
  const written = xml
    ? childrenOf(xml, element).map(textOf)
    : (params.get(key) ?? params.get('IDENTIFIER'))?.split(',');
  const ids = (written ?? []).map((id) => id.trim()).filter(Boolean);
  if (ids.length === 0 && generation !== '1.0') throw missingParameter(key.toLowerCase());
  if (ids.length > limits.layers) {
    throw new Refusal('TOO_LARGE', `The request names more coverages than the limit of ${limits.layers}`);
  }
  return ids;
}

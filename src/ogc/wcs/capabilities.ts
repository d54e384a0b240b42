import type { Area } from '../../geometry/model.js';
import { childOf, childrenOf, textOf } from '../../xml/tree.js';
import { filteredDocument } from '../capabilities/document.js';
import { scopedPath } from '../capabilities/listing.js';
import { replaceSections } from '../capabilities/sections.js';
import type { Operation, SingleRequestPlan } from '../model.js';
import { cutLonLatBoxes } from './extents.js';
import { filterEntries } from './listing.js';
import { wcsAction } from './names.js';
import { negotiateVersion, type WcsVersion } from './version.js';

export interface DocumentPlan extends SingleRequestPlan {
  readonly version: WcsVersion;
}

const action = wcsAction('GetCapabilities');

export const getCapabilities: Operation<DocumentPlan> = {
  action,

  async plan(request, { scope }) {
    const version = negotiateVersion(request);
    const sections = childOf(request.xml, 'Sections');
    const params = {
      SERVICE: 'WCS',
      VERSION: version,
      REQUEST: 'GetCapabilities',
      SECTION: textOf(childOf(request.xml, 'section')) || request.params.get('SECTION'),
      SECTIONS: sections ? childrenOf(sections).map(textOf).join() : request.params.get('SECTIONS'),
    };
    const steps = [{ kind: 'filter', summary: 'list only the coverages that the caller may use' }];
    return { version, requests: [{ path: scopedPath(scope, 'wcs'), params }], steps };
  },

  respond({ requests: [request], version }, context) {
    const listing = { action, version, entries: 'CoverageOfferingBrief|CoverageSummary', cut };
    return filteredDocument(request, context, (xml) => filterEntries(withoutRefused(xml), listing, context));
  },
};

/** The native box is optional, and GeoServer does not keep to its CRS's axis order in it. */
function cut(entry: string, area: Area): string {
  return cutLonLatBoxes(
    replaceSections(entry, 'BoundingBox', () => ''),
    area,
  );
}

/** Stored results, and the Earth observation extension's operation and series. */
function withoutRefused(xml: string): string {
  const served = /^<[^>]*name="(GetCapabilities|DescribeCoverage|GetCoverage)"/;
  return replaceSections(xml, 'Operation|DatasetSeriesSummary', (section) =>
    served.test(section) ? section.replace('<ows:Value>True</ows:Value>', '') : '',
  );
}

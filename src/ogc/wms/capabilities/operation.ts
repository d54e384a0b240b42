import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { documentReply, fetchDocument } from '../../capabilities/document.js';
import { listedAs, scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, rewriteSections, splitSections } from '../../capabilities/sections.js';
import type { OgcContext, Operation, Plan } from '../../model.js';
import { isListed } from '../../resolve.js';
import { limitsStyles } from '../../verdict.js';
import { negotiatedVersion } from '../version.js';
import { listedMembers } from './groups.js';
import { LayerTree } from './layers.js';

export interface CapabilitiesPlan extends Plan {
  readonly requests: readonly [UpstreamRequest];
}

export const filterStep = {
  kind: 'filter',
  summary: 'Keep what the caller may use, and point the links at the proxy',
};

const action: Action = { service: 'WMS', request: 'GetCapabilities' };

export const getCapabilities: Operation<CapabilitiesPlan> = {
  action,
  async plan(request, { scope }) {
    // UPDATESEQUENCE is dropped: the upstream's number does not change with the rules.
    const given = request.params.pick(['NAMESPACE', 'TILED', 'ROOTLAYER', 'ACCEPTLANGUAGES', 'LANGUAGE']);
    const params = {
      SERVICE: 'WMS',
      VERSION: negotiatedVersion(request),
      REQUEST: 'GetCapabilities',
      ...given,
    };
    return { requests: [{ path: scopedPath(scope, 'wms'), params }], steps: [filterStep] };
  },
  async respond({ requests }, context) {
    const document = await fetchDocument(requests[0], context.send);
    return documentReply(
      { ...document, xml: await filterCapabilities(document.xml, action, context) },
      context.links,
    );
  },
};

export async function filterCapabilities(xml: string, action: Action, context: OgcContext): Promise<string> {
  let filtered = '';
  for (const part of splitSections(xml, 'Layer')) {
    filtered +=
      typeof part === 'string'
        ? await aroundLayers(part, action, context)
        : await new LayerTree(action, context).filter(part);
  }
  return filtered;
}

/** The tile cache lists its layers once more, before the tree. */
async function aroundLayers(xml: string, action: Action, context: OgcContext): Promise<string> {
  const local = xml.replace('RemoteWFS="1"', 'RemoteWFS="0"');
  return rewriteSections(local, 'TileSet', async (tileSet) => {
    const published = listedAs(firstText(tileSet, 'Layers') ?? '', context);
    const verdict = published && (await context.access.decide(action, published));
    if (!verdict || !isListed(verdict)) return '';
    if (
      published.kind === 'group' &&
      (await listedMembers(published, undefined, action, context)).members.length === 0
    )
      return '';
    // Its BoundingBox is the origin of the grid, and tells nothing of the data.
    return limitsStyles(verdict) || verdict.attributes
      ? replaceSections(tileSet, 'Styles', () => '<Styles/>')
      : tileSet;
  });
}

import type { Scope } from '../../../catalog/model.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { filteredDocument } from '../../capabilities/document.js';
import { listedAs, scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, rewriteSections, splitSections } from '../../capabilities/sections.js';
import { limitsStyles } from '../../decision.js';
import type { OgcContext, OgcRequest, Operation, SingleRequestPlan } from '../../model.js';
import { isListed } from '../../resolve.js';
import { negotiatedVersion } from '../version.js';
import { listedMembers } from './groups.js';
import { LayerTree } from './layers.js';

export const filterStep = {
  kind: 'filter',
  summary: 'Keep what the caller may use, and point the links at the proxy',
};

export const getCapabilities = capabilitiesOperation(
  { service: 'WMS', request: 'GetCapabilities' },
  (request, scope) => {
    // UPDATESEQUENCE is dropped: the upstream's number does not change with the rules.
    const given = request.params.pick(['NAMESPACE', 'TILED', 'ROOTLAYER', 'ACCEPTLANGUAGES', 'LANGUAGE']);
    const params = {
      SERVICE: 'WMS',
      VERSION: negotiatedVersion(request),
      REQUEST: 'GetCapabilities',
      ...given,
    };
    return { path: scopedPath(scope, 'wms'), params };
  },
);

/** Serves a WMS capabilities document, GeoServer's or its tile cache's. */
export function capabilitiesOperation(
  action: Action,
  upstream: (request: OgcRequest, scope: Scope) => UpstreamRequest,
): Operation<SingleRequestPlan> {
  return {
    action,
    async plan(request, { scope, access }) {
      const sent = upstream(request, scope);
      const namespace = sent.params?.NAMESPACE;
      // A hidden workspace must get the document of one that does not exist, and no workspace is named `:`.
      const isUnknown = typeof namespace === 'string' && !(await access.seesWorkspace(action, namespace));
      const params = isUnknown ? { ...sent.params, NAMESPACE: ':' } : sent.params;
      return { requests: [{ ...sent, params }], steps: [filterStep] };
    },
    respond: ({ requests }, context) =>
      filteredDocument(requests[0], context, (xml) => filterCapabilities(xml, action, context)),
  };
}

async function filterCapabilities(xml: string, action: Action, context: OgcContext): Promise<string> {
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
    const decision = published && (await context.access.decide(action, published));
    if (!decision || !isListed(decision)) return '';
    if (published.kind === 'group') {
      const { members } = await listedMembers(published, undefined, action, context);
      if (members.length === 0) return '';
    }
    // Its BoundingBox is the origin of the grid, and tells nothing of the data.
    return limitsStyles(decision) || decision.attributes
      ? replaceSections(tileSet, 'Styles', () => '<Styles/>')
      : tileSet;
  });
}

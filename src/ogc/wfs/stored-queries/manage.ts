import { hasAdministratorRole } from '../../../policy/subject.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { childrenOf } from '../../../xml/tree.js';
import { element, serialize, xmlDocument } from '../../../xml/write.js';
import { documentReply, fetchDocument } from '../../capabilities/document.js';
import type { OgcContext, OgcRequest, Operation, SingleRequestPlan } from '../../model.js';
import { Challenge, missingParameter, Refusal } from '../../refusal.js';
import { wfsPath } from '../endpoint.js';
import { storedQueryIdOf } from '../get-feature/parse-kvp.js';
import { wfsAction } from '../names.js';
import { optionsOf } from '../options.js';
import { wfsNamespaces } from '../version.js';

/** Stored queries are configuration that every user shares. */
export function managesStoredQueries({ access }: OgcContext): boolean {
  return hasAdministratorRole(access.caller.roles);
}

export const createStoredQuery = managing('CreateStoredQuery', ({ xml }) => {
  const definitions = xml ? childrenOf(xml, 'StoredQueryDefinition') : [];
  if (!xml || definitions.length === 0) throw missingParameter('StoredQueryDefinition');
  const declarations = Object.entries(xml.attributes).filter(([name]) => /^xmlns(?::|$)/.test(name));
  const attributes = {
    ...Object.fromEntries(declarations),
    'xmlns:wfs': wfsNamespaces['2.0.0'],
    service: 'WFS',
    version: '2.0.0',
  };
  return { xml: xmlDocument(element('wfs:CreateStoredQuery', attributes, definitions.map(serialize))) };
});

export const dropStoredQuery = managing('DropStoredQuery', (request) => {
  const id = storedQueryIdOf(request.params) ?? optionsOf(request).require('ID');
  return { params: { service: 'WFS', version: '2.0.0', request: 'DropStoredQuery', storedQuery_id: id } };
});

function managing(
  name: string,
  build: (request: OgcRequest) => Pick<UpstreamRequest, 'params' | 'xml'>,
): Operation<SingleRequestPlan> {
  return {
    action: wfsAction(name),

    async plan(request, context) {
      if (!managesStoredQueries(context)) throw new Challenge(`${name} is for administrators`);
      return { requests: [{ ...build(request), path: wfsPath(context), write: true }], steps: [] };
    },

    async respond({ requests: [request] }, context) {
      const response = await context.send(request);
      if (response.status === 401 || response.status === 403) {
        response.discard();
        throw new Refusal(
          'UPSTREAM_REFUSED',
          `The map server does not allow ${name} to the account that the proxy forwards as`,
          { status: 403 },
        );
      }
      return documentReply(await fetchDocument(request, async () => response), context.links);
    },
  };
}

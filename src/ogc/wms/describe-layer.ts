import type { Action } from '../../policy/model.js';
import { parseXml } from '../../xml/parse.js';
import { filteredDocument } from '../capabilities/document.js';
import { replaceSections } from '../capabilities/sections.js';
import { flatList } from '../lists.js';
import type { OgcContext, Operation, Reply, SingleRequestPlan } from '../model.js';
import { invalidParameter, Refusal } from '../refusal.js';
import { ask } from './answer.js';
import { expandAll, type Purpose } from './layers/expand.js';
import { isNameable } from './layers/groups.js';
import { pathFor } from './layers/upstream.js';
import { parseList } from './params/layers.js';
import { noLayers } from './params/request.js';

interface DescribeLayerPlan extends SingleRequestPlan {
  /** The names under which the layers that the caller may see can come back. */
  readonly visible: ReadonlySet<string>;
  readonly isJson: boolean;
}

const action: Action = { service: 'WMS', request: 'DescribeLayer' };

const purpose: Purpose = {
  action,
  wants: 'metadata',
  unknown: (name) =>
    new Refusal('PARAMETER_INVALID', `${name}: no such layer on this server`, {
      ogcCode: 'LayerNotDefined',
      locator: 'MapLayerInfoKvpParser',
    }),
};

export const describeLayer: Operation<DescribeLayerPlan> = {
  action,
  async plan({ params }, context) {
    const format = params.get('OUTPUT_FORMAT') ?? params.get('OUTPUTFORMAT') ?? 'xml';
    if (!/(xml|json)$/i.test(format)) {
      throw invalidParameter('OUTPUT_FORMAT', 'expected XML or application/json');
    }
    const names = parseList('LAYERS', params.require('LAYERS'));
    const expansions = await expandAll(
      names.map((name) => ({ name })),
      purpose,
      context,
    );
    const layers = expansions.flatMap(({ mapLayers }) => mapLayers.map(({ layer }) => layer));
    if (layers.length === 0) throw noLayers();
    const asked = expansions.flatMap(({ published, mapLayers }) =>
      mapLayers.every(({ layer }) => isNameable(layer, context.catalog))
        ? mapLayers.map(({ layer }) => layer)
        : [published],
    );
    const path = pathFor(asked, context);
    const isJson = /json$/i.test(format);
    const query = {
      SERVICE: 'WMS',
      VERSION: '1.1.1',
      REQUEST: 'DescribeLayer',
      LAYERS: flatList(
        'LAYERS',
        asked.map(({ qualifiedName }) => qualifiedName),
      ),
      OUTPUT_FORMAT: isJson ? 'application/json' : undefined,
    };
    const visible = new Set(
      layers.flatMap(({ name, qualifiedName }) =>
        path === '/wms' ? [qualifiedName] : [qualifiedName, name],
      ),
    );
    const steps = [
      {
        kind: 'filter',
        summary: 'Keep the layers that the caller may see, and point the links at the proxy',
      },
    ];
    return { requests: [{ path, params: query }], steps, visible, isJson };
  },
  respond: (plan, context) => (plan.isJson ? asJson(plan, context) : asXml(plan, context)),
};

function asXml({ requests, visible }: DescribeLayerPlan, context: OgcContext): Promise<Reply> {
  const ifVisible = (description: string): string =>
    visible.has(parseXml(description).attributes.name ?? '') ? description : '';
  return filteredDocument(requests[0], context, (xml) => replaceSections(xml, 'LayerDescription', ifVisible));
}

async function asJson({ requests, visible }: DescribeLayerPlan, context: OgcContext): Promise<Reply> {
  const response = await ask(requests[0], context);
  const answer = JSON.parse(await response.text()) as { layerDescriptions: { layerName: string }[] };
  const layerDescriptions = answer.layerDescriptions.filter(({ layerName }) => visible.has(layerName));
  return {
    status: 200,
    contentType: response.contentType,
    body: context.links.relinkAll(JSON.stringify({ ...answer, layerDescriptions })),
  };
}

import type { Catalog, Layer } from '../../catalog/model.js';
import { messageOf } from '../../text/input-error.js';
import type { Send, UpstreamRequest, UpstreamResponse } from '../../upstream/model.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, xmlDocument } from '../../xml/write.js';

/** Why GeoServer refused; absent if it did not. */
export interface Probed {
  readonly layer: Layer;
  readonly refusal?: string;
}

export interface Probes {
  readonly reads: readonly Probed[];
  /** Of the vector layers that could be read. */
  readonly writes: readonly Probed[];
}

const sampleSize = 30;
const lockId = 'fenceline-check';

/** Tries a sample of the layers, spread over the workspaces. */
export async function probeLayers(catalog: Catalog, send: Send): Promise<Probes> {
  const probed = await Promise.all(sampleOf(catalog).map((layer) => probeLayer(layer, catalog, send)));
  return { reads: probed.map(({ read }) => read), writes: probed.flatMap(({ write }) => write ?? []) };
}

async function probeLayer(
  layer: Layer,
  catalog: Catalog,
  send: Send,
): Promise<{ read: Probed; write?: Probed }> {
  const detail = await catalog.describe(layer).catch(() => undefined);
  const asFeatures = detail?.type === 'vector' ? await refusalOf(send, getFeature(layer)) : null;
  if (asFeatures !== undefined) {
    // A server may have WFS switched off, and still draw maps.
    const asMap = await refusalOf(send, getMap(layer));
    return { read: { layer, refusal: asMap && (asFeatures ?? asMap) } };
  }
  const answer = await refusalOf(send, deleteNothing(layer, catalog));
  return {
    read: { layer },
    write: { layer, refusal: answer && /lock\s*id/i.test(answer) ? undefined : answer },
  };
}

function sampleOf(catalog: Catalog): Layer[] {
  const seen = new Map<string, number>();
  const turns = [...catalog.layers.values()].map((layer) => {
    const turn = seen.get(layer.workspace) ?? 0;
    seen.set(layer.workspace, turn + 1);
    return { layer, turn };
  });
  return turns
    .sort((a, b) => a.turn - b.turn)
    .slice(0, sampleSize)
    .map(({ layer }) => layer);
}

function getFeature({ qualifiedName: typeName }: Layer): UpstreamRequest {
  return {
    path: '/wfs',
    params: { service: 'WFS', version: '1.0.0', request: 'GetFeature', typeName, maxFeatures: '1' },
  };
}

function getMap({ qualifiedName: layers }: Layer): UpstreamRequest {
  const view = { srs: 'EPSG:4326', bbox: '0,0,0.001,0.001', width: '1', height: '1', format: 'image/png' };
  return {
    path: '/wms',
    params: { service: 'WMS', version: '1.1.1', request: 'GetMap', layers, styles: '', ...view },
  };
}

/**
 * GeoServer checks the right to write, and then stops at the unknown lock before it runs anything.
 * Should a server go on, the filter matches no feature.
 */
function deleteNothing({ workspace, name }: Layer, catalog: Catalog): UpstreamRequest {
  const never = element(
    'ogc:PropertyIsEqualTo',
    {},
    element('ogc:Literal', {}, 0),
    element('ogc:Literal', {}, 1),
  );
  const transaction = element(
    'wfs:Transaction',
    {
      service: 'WFS',
      version: '1.1.0',
      'xmlns:wfs': xmlns.wfs,
      'xmlns:ogc': xmlns.ogc,
      'xmlns:target': catalog.namespaces.get(workspace),
    },
    element('wfs:LockId', {}, lockId),
    element('wfs:Delete', { typeName: `target:${name}` }, element('ogc:Filter', {}, never)),
  );
  return { path: '/wfs', xml: xmlDocument(transaction), write: true };
}

async function refusalOf(send: Send, request: UpstreamRequest): Promise<string | undefined> {
  let response: UpstreamResponse | undefined;
  try {
    response = await send(request);
    const head = (await response.peek(4096)).toString('utf8', 0, 4096);
    const exception = /<(?:\w+:)?(?:ExceptionText|ServiceException)(?:\s[^>]*)?>([^<]*)/.exec(head)?.[1];
    if (exception !== undefined) return exception.trim().split('\n', 1)[0] || 'an exception';
    return response.status === 200 ? undefined : `HTTP ${response.status}`;
  } catch (error) {
    return messageOf(error);
  } finally {
    response?.discard();
  }
}

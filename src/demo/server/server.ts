import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Params } from '../../ogc/params.js';
import { invalidParameter, Refusal } from '../../ogc/refusal.js';
import { messageOf } from '../../text/input-error.js';
import { xmlns } from '../../xml/namespaces.js';
import { element } from '../../xml/write.js';
import { xmlAnswer, type Answer } from './model.js';
import { wfs } from './wfs.js';
import { wms } from './wms.js';

export interface SampleServer {
  /** Ends in `/geoserver`. */
  readonly url: string;
  close(): Promise<void>;
}

const services = new Map([
  ['wms', wms],
  ['wfs', wfs],
]);

/** A stand-in for GeoServer with no access control of its own, and so on loopback alone. */
export async function startSampleServer(): Promise<SampleServer> {
  const server = createServer((request, response) => {
    void answer(request, url)
      .catch(exceptionOf)
      .then(({ type, body }) => response.writeHead(200, { 'content-type': type }).end(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/geoserver`;
  return {
    url,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(request: IncomingMessage, base: string): Promise<Answer> {
  const { pathname, searchParams } = new URL(request.url ?? '', base);
  const scope = pathname.split('/').slice(2);
  const endpoint = scope.pop() ?? '';
  const params = Params.of([...searchParams, ...(await formOf(request))]);
  const service = services.get(params.get('SERVICE')?.toLowerCase() ?? endpoint);
  if (!service || scope.includes('gwc')) {
    throw invalidParameter('service', 'the sample server has WMS and WFS alone');
  }
  const operation = service.get(params.require('REQUEST').toLowerCase());
  if (!operation) throw new Refusal('OPERATION_UNSUPPORTED', 'The sample server lacks this operation');
  return operation({ params, base, scope });
}

async function formOf(request: IncomingMessage): Promise<[string, string][]> {
  const type = request.headers['content-type'] ?? '';
  if (!type.includes('form')) return [];
  const form = await new Response(await buffer(request), { headers: { 'content-type': type } }).formData();
  return [...form].flatMap(([key, value]): [string, string][] =>
    typeof value === 'string' ? [[key, value]] : [],
  );
}

function exceptionOf(error: unknown): Answer {
  const { ogcCode: code, locator } =
    error instanceof Refusal ? error : { ogcCode: undefined, locator: undefined };
  const exception = element('ServiceException', { code, locator }, messageOf(error));
  return xmlAnswer(element('ServiceExceptionReport', { version: '1.3.0', xmlns: xmlns.ogc }, exception));
}

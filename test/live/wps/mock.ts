import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach } from 'vitest';

const namespaces =
  'xmlns:wps="http://www.opengis.net/wps/1.0.0" xmlns:ows="http://www.opengis.net/ows/1.1" xmlns:xlink="http://www.w3.org/1999/xlink"';
const processes = [
  'geo:buffer',
  'vec:Bounds',
  'vec:Count',
  'vec:Query',
  'ras:Contour',
  'gs:Download',
  'gs:Import',
];

export const executionId = '0f8fad5b-d9cb-469f-a165-70867728950e';

const identified = (id: string) => `<ows:Identifier>${id}</ows:Identifier><ows:Title>${id}</ows:Title>`;

const capabilities = (base: string) => `<wps:Capabilities ${namespaces} service="WPS" version="1.0.0">
  <ows:OperationsMetadata><ows:Operation name="Execute">
    <ows:DCP><ows:HTTP><ows:Post xlink:href="${base}/wps"/></ows:HTTP></ows:DCP></ows:Operation></ows:OperationsMetadata>
  <wps:ProcessOfferings>${processes.map((id) => `<wps:Process>${identified(id)}</wps:Process>`).join('')}</wps:ProcessOfferings>
</wps:Capabilities>`;

const descriptions = (ids: string[]) =>
  `<wps:ProcessDescriptions ${namespaces}>${ids.map(
    (id) => `<ProcessDescription>${identified(id)}<DataInputs>
      <Input>${identified('geom')}<ComplexData/></Input><Input>${identified('distance')}<LiteralData/></Input>
    </DataInputs></ProcessDescription>`,
  )}</wps:ProcessDescriptions>`;

const response = (base: string, status: string) =>
  `<wps:ExecuteResponse ${namespaces} statusLocation="${base}/ows?service=WPS&amp;request=GetExecutionStatus&amp;executionId=${executionId}">
    <wps:Status>${status}</wps:Status></wps:ExecuteResponse>`;

const failed = `<wps:ProcessFailed><ows:ExceptionReport><ows:Exception exceptionCode="NoApplicableCode">
  <ows:ExceptionText>Cannot evaluate zone = 1</ows:ExceptionText></ows:Exception></ows:ExceptionReport></wps:ProcessFailed>`;

/**
 * A GeoServer with a WPS that answers in the documents of WPS 1.0.0 and runs nothing: every execution is
 * accepted, and later found to have failed. Other requests go on to `geoserver`.
 */
export function useWpsMock(geoserver: () => string) {
  const mock = { url: '', executed: [] as string[] };

  function answer({ searchParams }: URL, body: string): string {
    if (body) mock.executed.push(body);
    const ids = searchParams.get('identifier');
    if (ids) return descriptions(ids === 'all' ? processes : ids.split(','));
    if (searchParams.get('request') === 'GetCapabilities') return capabilities(mock.url);
    return response(mock.url, body ? '<wps:ProcessAccepted/>' : failed);
  }

  const server = createServer(async (request, reply) => {
    const url = new URL(request.url!, geoserver());
    if (url.pathname.endsWith('/wps')) {
      const body = answer(url, await text(request));
      return reply.writeHead(200, { 'content-type': 'text/xml' }).end(body);
    }
    const { method, headers } = request;
    request.pipe(
      forward(url, { method, headers }, (from) => from.pipe(reply.writeHead(from.statusCode!, from.headers))),
    );
  });

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    mock.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/geoserver`;
  });
  beforeEach(() => void (mock.executed.length = 0));
  afterAll(() => server.close().closeAllConnections());
  return mock;
}

export function execute(process: string, inputs: Record<string, string>, form = ''): string {
  const written = Object.entries(inputs).map(
    ([id, value]) => `<wps:Input>${identified(id)}${value}</wps:Input>`,
  );
  return `<wps:Execute ${namespaces} service="WPS" version="1.0.0"><ows:Identifier>${process}</ows:Identifier>
    <wps:DataInputs>${written.join('')}</wps:DataInputs>${form}</wps:Execute>`;
}

export const literal = (value: string) => `<wps:Data><wps:LiteralData>${value}</wps:LiteralData></wps:Data>`;
export const complex = (value: string) =>
  `<wps:Data><wps:ComplexData><![CDATA[${value}]]></wps:ComplexData></wps:Data>`;
export const reference = (href: string, body?: string) =>
  `<wps:Reference xlink:href="${href.replaceAll('&', '&amp;')}">${body ? `<wps:Body>${body}</wps:Body>` : ''}</wps:Reference>`;

import { DOMParser } from '@xmldom/xmldom';
import type { CallOptions } from '../support/index.js';

type Params = CallOptions['params'];

const namespaces = {
  wps: 'http://www.opengis.net/wps/1.0.0',
  ows: 'http://www.opengis.net/ows/1.1',
  xlink: 'http://www.w3.org/1999/xlink',
  wfs: 'http://www.opengis.net/wfs',
  ogc: 'http://www.opengis.net/ogc',
  gml: 'http://www.opengis.net/gml',
};
const identifier = (id: string) => `<ows:Identifier>${id}</ows:Identifier>`;

export const raw = (mimeType = 'application/json', output = 'result') =>
  `<wps:RawDataOutput mimeType="${mimeType}">${identifier(output)}</wps:RawDataOutput>`;

export const document = (attributes = '', outputAttributes = '') =>
  `<wps:ResponseDocument ${attributes}><wps:Output ${outputAttributes}>${identifier('result')}</wps:Output></wps:ResponseDocument>`;

export function execute(process: string, inputs: Record<string, string | string[]>, form = raw()): string {
  const declared = Object.entries(namespaces).map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`);
  const written = Object.entries(inputs).flatMap(([id, values]) =>
    [values].flat().map((value) => `<wps:Input>${identifier(id)}${value}</wps:Input>`),
  );
  return `<wps:Execute ${declared.join(' ')} service="WPS" version="1.0.0">${identifier(process)}
    <wps:DataInputs>${written.join('')}</wps:DataInputs><wps:ResponseForm>${form}</wps:ResponseForm></wps:Execute>`;
}

export const literal = (value: string | number) =>
  `<wps:Data><wps:LiteralData>${value}</wps:LiteralData></wps:Data>`;

export const complex = (value: string, mimeType = 'text/plain; subtype=cql') =>
  `<wps:Data><wps:ComplexData mimeType="${mimeType}"><![CDATA[${value}]]></wps:ComplexData></wps:Data>`;

export const base64 = (value: string, mimeType: string) =>
  `<wps:Data><wps:ComplexData mimeType="${mimeType}" encoding="base64">${btoa(value)}</wps:ComplexData></wps:Data>`;

/** To a URL, or to a path of GeoServer's name for itself. */
export function reference(target: string, params: Params = {}): string {
  const url = new URL(target, 'http://geoserver');
  for (const [key, value] of Object.entries(params)) {
    if (value !== undefined) url.searchParams.append(key, String(value));
  }
  const href = target.startsWith('/') ? url.href.replaceAll('%3A', ':') : target;
  return `<wps:Reference xlink:href="${href.replaceAll('&', '&amp;')}" method="GET"/>`;
}

export const posted = (service: string, body: string) =>
  `<wps:Reference mimeType="text/xml" xlink:href="http://geoserver/${service}" method="POST"><wps:Body>${body}</wps:Body></wps:Reference>`;

export const nested = (xml: string) => posted('wps', xml);

/** A layer as MapStore refers to it. */
export const layer = (typeName: string, content = '') =>
  posted(
    'wfs',
    `<wfs:GetFeature outputFormat="GML2" service="WFS" version="1.0.0"><wfs:Query typeName="${typeName}">${content}</wfs:Query></wfs:GetFeature>`,
  );

/** A layer with a filter that is written by hand. */
export const layerWhere = (typeName: string, cql_filter?: string, params?: Params) =>
  reference('/wfs', {
    service: 'WFS',
    version: '1.0.0',
    request: 'GetFeature',
    typeName,
    cql_filter,
    ...params,
  });

export const aggregate = (features: string, attribute: string, functions: string[], ...groupBy: string[]) =>
  execute('gs:Aggregate', {
    features,
    aggregationAttribute: literal(attribute),
    function: functions.map(literal),
    singlePass: literal('false'),
    groupByAttributes: groupBy.map(literal),
  });

export const pagedUnique = (features: string, field: string) =>
  execute('gs:PagedUnique', {
    features,
    fieldName: literal(field),
    maxFeatures: literal(5),
    startIndex: literal(0),
  });

export const bounds = (features: string) => execute('gs:Bounds', { features }, raw(undefined, 'bounds'));

export const elementsOf = (xml: string, name: string) => [
  ...new DOMParser().parseFromString(xml, 'text/xml').getElementsByTagNameNS('*', name),
];

export const textsOf = (xml: string, name: string) => elementsOf(xml, name).map((found) => found.textContent);

import { handFilter, isDenied } from '../limits.js';
import type { Params, Probe } from './model.js';

export function getFeature(typeName: string, { version = '2.0.0', ...options }: Params = {}): Probe {
  const params: Params = { service: 'WFS', version, request: 'GetFeature', typeName, ...options };
  return {
    request: { path: '/wfs', params },
    oracle: (limit) =>
      isDenied(limit, typeName)
        ? undefined
        : {
            path: '/wfs',
            params: { ...params, cql_filter: handFilter(limit, typeName, options.cql_filter as string) },
          },
  };
}

export function wfsDocument(operation: string, version: string, content: string, attributes = ''): string {
  const isTwo = version === '2.0.0';
  const namespaces = {
    wfs: `http://www.opengis.net/wfs${isTwo ? '/2.0' : ''}`,
    gml: `http://www.opengis.net/gml${isTwo ? '/3.2' : ''}`,
    demo: 'http://fenceline.example/demo',
    edit: 'http://fenceline.example/edit',
  };
  const declared = Object.entries(namespaces).map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`);
  return `<wfs:${operation} service="WFS" version="${version}" ${attributes} xmlns="http://www.opengis.net/${isTwo ? 'fes/2.0' : 'ogc'}" ${declared.join(' ')}>${content}</wfs:${operation}>`;
}

export const query = (version: string, type: string, content = '') =>
  `<wfs:Query typeName${version === '2.0.0' ? 's' : ''}="${type}">${content}</wfs:Query>`;

export const property = (version: string, name: string) =>
  version === '2.0.0' ? `<ValueReference>${name}</ValueReference>` : `<PropertyName>${name}</PropertyName>`;

export const equals = (version: string, name: string, value: string) =>
  `<PropertyIsEqualTo>${property(version, name)}<Literal>${value}</Literal></PropertyIsEqualTo>`;

export const byId = (version: string, id: string) =>
  `<${version === '2.0.0' ? 'ResourceId rid' : 'FeatureId fid'}="${id}"/>`;

export const posted = (xml: string, like?: Probe): Probe => ({ ...like, request: { path: '/wfs', xml } });

export function postedFeature(type: string, version: string, outputFormat: string): Probe {
  const xml = wfsDocument('GetFeature', version, query(version, type), `outputFormat="${outputFormat}"`);
  return posted(xml, getFeature(type, { version, outputFormat }));
}

export const getPropertyValue = (type: string, valueReference: string) =>
  getFeature(type, { request: 'GetPropertyValue', valueReference });

export function getFeatureById(type: string, row: number, outputFormat?: string): Probe {
  const id = `${type.split(':')[1]}.${row}`;
  const params = {
    service: 'WFS',
    version: '2.0.0',
    request: 'GetFeature',
    storedQuery_id: 'urn:ogc:def:query:OGC-WFS::GetFeatureById',
    id,
    outputFormat,
  };
  return {
    ...getFeature(type, { cql_filter: `IN ('${id}')`, outputFormat }),
    request: { path: '/wfs', params },
  };
}

/** Each permit with itself, so that the rows are those of the plain layer. */
export function selfJoin(outputFormat: string, column = 'code'): Probe {
  const filter = `<Filter><PropertyIsEqualTo>${property('2.0.0', `a/${column}`)}${property('2.0.0', `b/${column}`)}</PropertyIsEqualTo></Filter>`;
  const content = `<wfs:Query typeNames="demo:permits demo:permits" aliases="a b">${filter}</wfs:Query>`;
  const xml = wfsDocument('GetFeature', '2.0.0', content, `outputFormat="${outputFormat}"`);
  const probe = posted(xml, getFeature('demo:permits', { outputFormat }));
  return outputFormat.includes('gml')
    ? probe
    : { ...probe, oracle: (limit) => (limit.name === 'plain' ? probe.request : probe.oracle(limit)) };
}

/** OGC API Features has no counterpart in a stock GeoServer, so its oracle is WFS. */
export function items(type: string, params: Params = {}, cql_filter?: string): Probe {
  const path = `/ogc/features/v1/collections/${encodeURI(type)}/items`;
  return {
    ...getFeature(type, { outputFormat: 'json', srsName: 'EPSG:4326', cql_filter }),
    request: { path, params },
  };
}

export function item(type: string, row: number): Probe {
  const id = `${type.split(':')[1]}.${row}`;
  const probe = items(type, {}, `IN ('${id}')`);
  return { ...probe, request: { path: `${probe.request.path}/${id}` } };
}

export function update(version: string, name: string, value: string, filter: string): string {
  const tag = version === '2.0.0' ? 'ValueReference' : 'Name';
  const set = `<wfs:Property><wfs:${tag}>${name}</wfs:${tag}><wfs:Value>${value}</wfs:Value></wfs:Property>`;
  return wfsDocument(
    'Transaction',
    version,
    `<wfs:Update typeName="edit:plots">${set}${filter}</wfs:Update>`,
  );
}

export function lock(operation: string, version: string, filter = ''): string {
  const isQuery = version === '2.0.0' || operation === 'GetFeatureWithLock';
  const content = isQuery
    ? query(version, 'edit:plots', filter)
    : `<wfs:Lock typeName="edit:plots">${filter}</wfs:Lock>`;
  return wfsDocument(operation, version, content, 'expiry="1"');
}

import { expect, test } from 'vitest';
import type { OgcRequest } from '../../../src/ogc/model.js';
import { Params } from '../../../src/ogc/params.js';
import { spellingOf } from '../../../src/ogc/wfs/names.js';
import { parseFeatureRequest } from '../../../src/ogc/wfs/get-feature/parse.js';
import { negotiateVersion } from '../../../src/ogc/wfs/version.js';
import { parseXml } from '../../../src/xml/parse.js';

function requestOf(text: string): OgcRequest {
  const xml = text.startsWith('<') ? parseXml(text) : undefined;
  const params = Params.parse(xml ? '' : text);
  return {
    service: 'WFS',
    operation: 'GetFeature',
    version: xml?.attributes.version ?? params.get('VERSION'),
    params,
    xml,
    subpath: [],
  };
}

const parse = (text: string) =>
  parseFeatureRequest(requestOf(text), { passParameters: [], wpsReferences: [] });

test.each([
  ['version=1.1.0&typeName=a:x,b:y', 'a:x | b:y'],
  ['typeNames=(a:x)(b:y)', 'a:x | b:y'],
  ['typeNames=a:x,a:y', 'a:x | a:y'],
  ['typeNames=a:x,a:y&cql_filter=n=1;n=2', 'a:x | a:y'],
  ['typeNames=a:x,a:y&cql_filter=x.n=y.n', 'a:x+a:y'],
  ['typeNames=a:x&typeName=a:y', 'a:y'],
  ['featureId=x.1,sites.v2.7,x.2', 'x | sites.v2'],
  ['typeNames=a:x&storedQuery_id=q', 'q'],
  [
    '<GetFeature><Query typeNames="a:x a:y"/><Query typeName="a:old town"/></GetFeature>',
    'a:x+a:y | a:old town',
  ],
  ['<GetFeature><Query><Filter><ResourceId rid="x.1"/></Filter></Query></GetFeature>', 'x'],
])('%s selects %s', (text, expected) => {
  const queries = parse(text).queries.map((query) =>
    query.kind === 'query' ? query.names.map(spellingOf).join('+') : query.id,
  );
  expect(queries.join(' | ')).toBe(expected);
});

test.each([
  ['count=1', 'typeNames'],
  ['version=1.0.0', 'typeName'],
  ['typeName=x&version=two', 'version'],
  ['typeName=x&count=-1', 'COUNT'],
  ['typeName=x&resultType=some', 'resultType'],
  ['typeName=x&bbox=1,2,3', 'bbox'],
  ['typeName=x&bbox=3,2,1,4', 'bbox'],
  ['typeName=x&bbox=1,2,3,4,here', 'bbox'],
  ['typeName=x&cql_filter=a ==', 'CQL_FILTER'],
  ['typeName=x&filter=<Filter/>', 'FILTER'],
  ['typeName=x,y,z&cql_filter=a=1;a=2', 'CQL_FILTER'],
  ['typeName=x&namespaces=a', 'namespaces'],
  ['featureId=7', 'resourceId'],
  ['<GetFeature/>', 'Query'],
])('%s is refused for its %s', (text, locator) => {
  expect(() => parse(text)).toThrow(expect.objectContaining({ name: 'Refusal', locator }));
});

test.each([
  ['', '2.0.0'],
  ['version=1.1', '1.1.0'],
  ['version=2.0.2', '2.0.0'],
  ['version=0.9.0', '1.0.0'],
  ['version=2.0.0&acceptVersions=1.0.0,1.1.0,3.0.0', '1.1.0'],
  ['<GetCapabilities xmlns="http://www.opengis.net/wfs"/>', '1.1.0'],
])('capabilities for "%s" are in %s', (text, version) => {
  expect(negotiateVersion(requestOf(text))).toBe(version);
});

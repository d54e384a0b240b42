import fc from 'fast-check';
import { anyOf, escaped, maybe, pick, record, some, weighted, word, xml } from './choice.js';
import { byId, filterXml, numbers, strings, vectorFilter } from './filters.js';
import { editedType, numberColumn, textColumn, type TwinRequest } from './names.js';
import { gml, spot } from './places.js';
import { encodingOf, queryOn, queryPairs, queryXml, rootAttributes, version } from './wfs.js';
import { around, boxRing } from '../worlds/ground.js';

const assignment = weighted<[string, unknown]>(
  [3, fc.tuple(textColumn, strings)],
  [3, fc.tuple(numberColumn, numbers)],
  [1, fc.tuple(fc.constant('the_geom'), spot)],
);

const action = record({
  kind: weighted([4, 'Update'], [2, 'Delete'], [1.5, 'Insert'], [0.7, 'Replace']),
  values: some(assignment, 1, 2),
  place: spot,
  filter: maybe(0.93, vectorFilter),
  id: maybe(0.25, fc.integer({ min: 1, max: 12 })),
});

function shapeAt(type: string, place, version: string): string {
  if (type.endsWith('pts')) return gml({ type: 'Point', points: [place] }, version === '1.0.0');
  return gml({ type: 'Polygon', points: boxRing(around(place, 0.05)) }, version === '1.0.0');
}

function actionXml({ kind, values, place, filter, id }, type: string, version: string): string {
  const written = ([name, value]) => (name === 'the_geom' ? shapeAt(type, value, version) : escaped(value));
  const fid = `${type.split(':')[1]}.${id}`;
  const byNumber = {
    ecql: '',
    xml: (encoding) =>
      encoding === '2.0' ? xml('ogc:ResourceId', { rid: fid }) : xml('ogc:FeatureId', { fid }),
  };
  const where = filterXml(id ? byNumber : filter, encodingOf(version));
  const all = Object.entries({
    the_geom: place,
    zone: 1,
    depth: 1,
    label: '5',
    grade: 'open',
    ...Object.fromEntries(values),
  });
  const feature = xml(
    type,
    {},
    all.map((one) => xml(`ed:${one[0]}`, {}, written(one))),
  );
  if (kind === 'Insert') return xml('wfs:Insert', {}, feature);
  if (kind === 'Replace') return xml('wfs:Replace', {}, feature, where);
  const nameTag = version === '2.0.0' ? 'wfs:ValueReference' : 'wfs:Name';
  const properties = values.map((one) =>
    xml('wfs:Property', {}, xml(nameTag, {}, one[0]), xml('wfs:Value', {}, written(one))),
  );
  return xml(`wfs:${kind}`, { typeName: type }, kind === 'Update' ? properties : [], where);
}

export const transactions = fc
  .tuple(editedType, version, weighted([4, some(action, 1, 1)], [1, some(action, 2, 3)]))
  .map(([type, version, actions]): TwinRequest => ({
    path: '/wfs',
    xml: xml(
      'wfs:Transaction',
      rootAttributes(version),
      actions.map((one) => actionXml(one, type, version)),
    ),
  }));

export const locks = record({
  request: word('GetFeatureWithLock LockFeature'),
  version,
  query: anyOf(queryOn(editedType), record({ types: some(editedType, 1, 1), filter: byId(editedType) })),
  options: record({ lockAction: maybe(0.3, word('SOME ALL')), expiry: maybe(0.2, pick(1, 60)) }),
  inPairs: fc.boolean(),
}).map(({ request, version, query, options, inPairs }): TwinRequest => {
  if (inPairs) {
    return {
      path: '/wfs',
      params: { service: 'WFS', version, request, ...queryPairs([query], version), ...options },
    };
  }
  const tag = request === 'LockFeature' && version !== '2.0.0' ? 'wfs:Lock' : 'wfs:Query';
  return {
    path: '/wfs',
    xml: xml(`wfs:${request}`, { ...rootAttributes(version), ...options }, queryXml(query, version, tag)),
  };
});

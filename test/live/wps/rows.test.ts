import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import type { OgcContext } from '../../../src/ogc/model.js';
import type { TypedQuery } from '../../../src/ogc/wfs/query/model.js';
import { executeElement } from '../../../src/ogc/wps/execute/encode.js';
import { relayResult } from '../../../src/ogc/wps/execute/respond.js';
import { rowsAsInput } from '../../../src/ogc/wps/execute/rows.js';
import { useGeoServer } from '../support/index.js';

const geoserver = useGeoServer(import.meta.url, { service: 'WPS' });

/** What a process makes of values that the dataset lacks. The caller may read the one attribute `value`. */
async function readBack(type: string, rows: string[]) {
  const attributes = [
    { name: 'value', type },
    { name: 'owner', type: 'string' },
  ];
  const decision = { attributes: new Map([['value', 'READONLY']]) };
  const query = { types: [{ layer: { name: 'things' }, detail: { srid: 4326, attributes }, decision }] };
  const features = rows.map(
    (row, at) => `{"id":"things.${at}","properties":{"value":${row},"owner":"HUSHMARK"}}`,
  );
  const source = rowsAsInput(`{"features":[${features.join()}]}`, query as unknown as TypedQuery);
  if (source.kind !== 'process') throw new Error('Expected a process');
  const form = {
    ...source.execute.form,
    outputs: [{ id: 'result', traits: { mimeType: 'application/json' } }],
  };
  const { xml } = executeElement({ ...source.execute, form }, new Map());
  expect(xml, 'an attribute that the upstream should have left out').not.toContain('HUSHMARK');
  const { json } = await geoserver.direct('/wps', { xml });
  return json.features.map(({ properties, geometry }) => geometry ?? properties.value ?? null);
}

test.each([
  [
    'string',
    [null, '5', '', ' ', 'sample', '2024-01-01', ' a  <b> &amp; ]]> \n北]', '":1234567890123456789,'],
  ],
  ['integer', [null, 5, -7]],
  ['number', [null, 1, 0.5, 1e-7]],
  ['boolean', [null, false, true]],
])('values of the type %s stay as they are', async (type, values) => {
  const rows = values.map((value) => JSON.stringify(value));
  expect(await readBack(type, rows)).toEqual(values);
});

test('a long integer keeps its digits, and a day its date', async () => {
  expect((await readBack('integer', ['9007199254740993'])).map(String)).toEqual(['9007199254740993']);
  expect(await readBack('date', ['null', '"2024-02-03Z"'])).toEqual([null, '2024-02-03T00:00:00.000Z']);
});

test('shapes of several types are not forced into the first one', async () => {
  const shapes = [
    '{"type":"Point","coordinates":[1,2]}',
    '{"type":"LineString","coordinates":[[1,2],[3,4]]}',
  ];
  const given = await readBack('geometry', shapes);
  expect(given.flatMap(({ geometries }) => geometries)).toEqual(shapes.map((shape) => JSON.parse(shape)));
});

test.each(['application/json', 'text/xml'])(
  'a result in %s that ends in a failure is withheld',
  async (contentType) => {
    const body = Buffer.from(`${'.'.repeat(2000)}<ows:ExceptionReport >WHERE zone = 1</ows:ExceptionReport>`);
    const response = {
      status: 200,
      contentType,
      headers: {},
      peek: async () => body,
      text: async () => String(body),
      stream: () => Readable.from([body]),
    };
    const context = { send: async () => response } as unknown as OgcContext;
    await expect(relayResult({ path: '/wps' }, context)).rejects.toThrow('it ends in an exception');
  },
);

import { beforeAll, expect, test } from 'vitest';
import { printExplanation } from '../../../src/diagnosis/print.js';
import { box } from '../../policy/builders.js';
import { useLive } from '../support/index.js';

const live = useLive(import.meta.url);
const getMap = (layers, bbox = '9,44,13,47') =>
  `/wms?service=WMS&version=1.1.1&request=GetMap&layers=${layers}&styles=&srs=EPSG:4326&bbox=${bbox}&width=16&height=16&format=image/png`;
const explain = async (json) => (await live.admin('/api/explain', { json })).json;
let ids;

beforeAll(async () => {
  await live.addUser('ines', ['FIELD']);
  const rules = await live.addRules(
    { roleName: 'FIELD', layer: 'parcels', access: 'LIMIT', limits: { allowedArea: box(10, 45.5, 11, 46) } },
    { roleName: 'FIELD', layer: 'parcels', access: 'ALLOW', layerDetails: { cqlFilterRead: 'zone = 1' } },
    { roleName: 'FIELD', layer: 'roads', access: 'DENY' },
    { roleName: 'FIELD', layer: 'trees', access: 'ALLOW', layerDetails: { cqlFilterRead: 'absent = 1' } },
    { roleName: 'FIELD', access: 'ALLOW' },
    { addressRange: '192.0.2.0/24', validAfter: '2040-01-01', access: 'ALLOW' },
  );
  ids = rules.map(({ id }) => id);
});

test('shows the rules, the decision, and a request that gets what the proxy gets', async () => {
  const url = '/wfs?service=WFS&version=1.1.0&request=GetFeature&typeName=demo:parcels&outputFormat=json';
  const explained = await explain({ user: 'ines', url: live.url + url });
  expect(explained).toMatchObject({
    outcome: 'served',
    service: 'WFS',
    request: 'GetFeature',
    caller: { roles: ['FIELD'] },
    decisions: [
      {
        layer: 'demo:parcels',
        grant: 'ALLOW',
        cqlFilterRead: 'zone = 1',
        trace: [{ rules: [{ id: ids[0] }, { id: ids[1] }, { effect: 'unreached' }] }],
      },
    ],
  });
  const [{ url: upstreamUrl, xml }] = explained.requests;
  const idsOf = (reply) => reply.json.features.map(({ id }) => id);
  const served = idsOf(await live.fetch(url, { as: 'ines' }));
  expect(served).not.toEqual([]);
  expect(idsOf(await live.direct(upstreamUrl, { xml }))).toEqual(served);
});

test('reads an XML body, whatever encoding it declares', async () => {
  const body = `<?xml version="1.0" encoding="ISO-8859-1"?>
    <GetFeature xmlns="http://www.opengis.net/wfs" service="WFS" version="1.1.0"><Query typeName="intl:реки"/></GetFeature>`;
  expect((await explain({ user: 'ines', url: 'wfs', body })).decisions).toMatchObject([
    { layer: 'intl:реки' },
  ]);
});

test('decides each member of a group', async () => {
  const { decisions } = await explain({ user: 'ines', url: getMap('demo:town') });
  expect(decisions.map(({ layer, through, grant }) => `${layer} ${through} ${grant}`)).toEqual(
    expect.arrayContaining(['demo:town  ALLOW', 'demo:roads demo:town DENY', 'demo:wells demo:town ALLOW']),
  );
});

test('a map outside the area needs no upstream request', async () => {
  expect(await explain({ user: 'ines', url: getMap('demo:parcels', '0,0,1,1') })).toMatchObject({
    outcome: 'served',
    requests: [],
  });
});

test.each([
  { caller: {}, outcome: 'refused' },
  { caller: { roles: ['FIELD'] }, outcome: 'served' },
  { caller: { ip: '192.0.2.7', date: '2040-01-01' }, outcome: 'refused' },
  { caller: { ip: '192.0.2.7', date: '2040-01-02' }, outcome: 'served' },
])('a map for $caller is $outcome', async ({ caller, outcome }) => {
  expect((await explain({ ...caller, url: getMap('demo:wells') })).outcome).toBe(outcome);
});

test.each([
  { url: getMap('demo:roads'), status: 200, message: /Could not find layer demo:roads/ },
  { url: '/wms?request=GetMap&version=1.1.1', status: 200, message: /No layers/ },
  { url: '/nowhere', status: 404, message: /Not Found/ },
  { url: '/rest/layers', status: 403, message: /ACL/ },
])('tells how $url is refused', async ({ url, status, message }) => {
  expect((await explain({ user: 'ines', url })).refusal).toMatchObject({
    status,
    message: expect.stringMatching(message),
  });
});

test('keeps what the client is told apart from the cause', async () => {
  expect((await explain({ user: 'ines', url: getMap('demo:trees') })).refusal).toEqual({
    status: 500,
    message: expect.not.stringContaining('absent'),
    cause: expect.stringContaining('absent'),
  });
});

test('prints it for people', async () => {
  const text = printExplanation(await explain({ user: 'ines', url: getMap('demo:parcels') }));
  expect(text).toContain(`demo:parcels: ALLOW. Allowed by rules ${ids[0]}, ${ids[1]}`);
  expect(text).toContain('1 polygon within 10, 45.5, 11, 46');
  expect(text).toMatch(/CQL_FILTER +INTERSECTS.* AND zone = 1/);
});

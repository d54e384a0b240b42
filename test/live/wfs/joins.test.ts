import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { DOMParser } from '@xmldom/xmldom';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { middleDistrict } from './districts.js';
import { areaOf, clippedTo, getFeature, hiding, refusalIn } from './support.js';

/** Stands between the proxy and GeoServer, and can take the limits out of a join. */
let joinFilter: string | undefined;
const relay = createServer(async (request, response) => {
  const url = new URL(request.url, live.geoserver.url);
  if (joinFilter && url.searchParams.has('aliases')) url.searchParams.set('cql_filter', joinFilter);
  const body = request.method === 'POST' ? await buffer(request) : undefined;
  const names = ['content-type', 'authorization'].filter((name) => request.headers[name]);
  const headers = names.map((name): [string, string] => [name, String(request.headers[name])]);
  const answer = await fetch(url, { method: request.method, headers, body });
  response.writeHead(answer.status, { 'content-type': answer.headers.get('content-type') ?? '' });
  response.end(Buffer.from(await answer.arrayBuffer()));
});
beforeAll(() => new Promise<void>((resolve) => relay.listen(0, '127.0.0.1', resolve)));
afterAll(() => void relay.close());

const live = useLive(import.meta.url, {
  env: {
    get FENCELINE_UPSTREAM() {
      return `http://127.0.0.1:${(relay.address() as AddressInfo).port}/geoserver`;
    },
  },
});

const join = (types: string, cql_filter: string, params = {}) => {
  const names = types.split(' ').map((name) => `edit:${name}`);
  const aliases = ['a', 'b', 'c'].slice(0, names.length).join();
  return getFeature(undefined, { typeNames: `(${names})`, aliases: `(${aliases})`, cql_filter, ...params });
};

const parsed = ({ text }) => {
  expect(text).not.toContain('Exception');
  return new DOMParser().parseFromString(text, 'text/xml');
};
const childrenOf = (element) => [...element.childNodes].filter((node) => node.nodeType === 1);
const tuplesIn = (reply) =>
  [...parsed(reply).getElementsByTagName('wfs:Tuple')].map((tuple) =>
    childrenOf(tuple).map((member) => childrenOf(member)[0]),
  );
const idsIn = (reply) => tuplesIn(reply).map((tuple) => tuple.map((one) => one.getAttribute('gml:id')));
const countIn = (reply) => Number(parsed(reply).documentElement.getAttribute('numberMatched'));

/** GeoServer's unlimited join, less the tuples with a row that a plain query under `permitted` does not give. */
async function expected(request, permitted: Record<string, string>) {
  const ids = new Set();
  for (const [name, cql_filter] of Object.entries(permitted)) {
    const { json } = await live.direct(
      '/wfs',
      getFeature(`edit:${name}`, { cql_filter, outputFormat: 'json' }),
    );
    for (const { id } of json.features) ids.add(id);
  }
  const all = idsIn(await live.direct('/wfs', request));
  const kept = all.filter((tuple) => tuple.every((id) => ids.has(id) || !(id.split('.')[0] in permitted)));
  expect(kept.length).toBeGreaterThan(0);
  expect(kept.length).toBeLessThan(all.length);
  return kept.sort();
}

const inField = `INTERSECTS(geom, ${areaOf(boxes.field)})`;
const notInA = `NOT INTERSECTS(geom, ${areaOf(boxes.a)})`;
const filtered = (name: string, cqlFilterRead: string) => ({
  name,
  rule: { cqlFilterRead },
  rows: cqlFilterRead,
});
const areaOn = (name: string) => ({ name, rule: { allowedArea: areaOf(boxes.field) }, rows: inField });

test.each([
  { types: 'springs springs', on: 'a.zone <> b.zone', ...filtered('springs', 'depth < 40') },
  { types: 'springs springs', on: 'a.zone <> b.zone', ...filtered('springs', 'depth <> 30') },
  { types: 'springs springs', on: 'a.zone <> b.zone', ...filtered('springs', 'NOT (depth > 25)') },
  {
    types: 'springs springs',
    on: 'a.zone <> b.zone',
    ...filtered('springs', "BBOX(geom, 10, 45, 12, 46, 'EPSG:4326')"),
  },
  { types: 'springs springs', on: 'a.zone <> b.zone', ...filtered('springs', notInA) },
  { types: 'springs springs', on: 'a.zone <> b.zone', ...areaOn('springs') },
  { types: 'springs springs', on: 'a.zone < b.zone OR a.depth > b.depth', ...areaOn('springs') },
  { types: 'springs springs', on: 'NOT (a.zone = b.zone)', ...areaOn('springs') },
  { types: 'fields_utm fields_utm', on: 'a.zone <> b.zone', ...areaOn('fields_utm') },
  { types: 'springs fields_utm', on: 'a.zone = b.zone', ...areaOn('fields_utm') },
  { types: 'springs fields_utm', on: 'a.zone = b.zone', ...filtered('fields_utm', notInA) },
  {
    types: 'plots springs',
    on: 'a.zone = b.zone',
    ...filtered('springs', "strMatches(name, '[EG].*') = true"),
  },
  {
    types: 'plots springs',
    on: 'a.zone = b.zone',
    ...filtered('plots', "strMatches(code, '.*[34]') = true"),
  },
  { types: 'springs plots springs', on: 'a.zone = b.zone AND a.zone < c.zone', ...areaOn('springs') },
  { types: 'plots springs springs', on: 'a.zone = b.zone AND b.zone < c.zone', ...areaOn('springs') },
  { types: 'plots springs fields_utm', on: 'a.zone = b.zone AND b.zone <= c.zone', ...areaOn('plots') },
])('a join of $types on $on keeps every side of $name to $rows', async ({ types, on, name, rule, rows }) => {
  await live.setRules(allow(`edit:${name}`, rule), { access: 'ALLOW' });
  const ask = (params = {}) => live.fetch('/wfs', join(types, on, params));
  const tuples = await expected(join(types, on), { [name]: rows });
  expect(idsIn(await ask()).sort()).toEqual(tuples);
  expect(countIn(await ask({ resultType: 'hits' }))).toBe(tuples.length);
  const first = await ask({ count: 1 });
  expect([idsIn(first).length, countIn(first)]).toEqual([1, tuples.length]);
  expect(idsIn(await ask({ startIndex: 1, count: 100 }))).toHaveLength(tuples.length - 1);
  expect(idsIn(await ask({ startIndex: 100, count: 100 }))).toEqual([]);
});

test.each(['json', 'csv', 'GML2'])('a self-join holds permitted rows alone in %s', async (outputFormat) => {
  await live.setRules(allow('edit:springs', { cqlFilterRead: 'depth < 25' }));
  const { text } = await live.fetch('/wfs', join('springs springs', 'a.zone <> b.zone', { outputFormat }));
  expect([...new Set(text.match(/(?<=ROWMARK_edit_springs_0)\d/g))].sort()).toEqual(['1', '3', '6']);
});

test('a filter on a hidden attribute holds on both sides, which keep the attributes asked for', async () => {
  await live.setRules(
    allow('edit:springs', { ...hiding('edit:springs', 'depth'), cqlFilterRead: 'depth < 25' }),
  );
  const reply = await live.fetch(
    '/wfs',
    join('springs springs', 'a.zone < b.zone', { propertyName: 'a/tag,b/tag' }),
  );
  expect(idsIn(reply).sort()).toEqual([
    ['springs.1', 'springs.6'],
    ['springs.3', 'springs.6'],
  ]);
  const names = tuplesIn(reply).flatMap((tuple) => tuple.flatMap(childrenOf).map((one) => one.localName));
  expect(new Set(names.filter((name) => name !== 'boundedBy'))).toEqual(new Set(['tag']));
});

test('aliases that GeoServer would rename into one another stay apart', async () => {
  await live.setRules(allow('edit:springs', { cqlFilterRead: 'depth < 25' }));
  const request = join('springs springs', 'zone.depth < zone0.depth', { aliases: '(zone,zone0)' });
  expect(idsIn(await live.fetch('/wfs', request)).sort()).toEqual([
    ['springs.1', 'springs.6'],
    ['springs.3', 'springs.1'],
    ['springs.3', 'springs.6'],
  ]);
});

test('a join is sorted by its centre, and by no other side', async () => {
  await live.setRules(allow('edit:plots', hiding('edit:plots', 'tag')), { access: 'ALLOW' });
  const sorted = (sortBy) =>
    live.fetch(
      '/wfs',
      join('springs plots fields_utm', 'a.zone = b.zone AND b.zone = c.zone', { sortBy, count: 1 }),
    );
  expect(idsIn(await sorted('b/code DESC'))[0][0]).toBe('plots.4');
  expect(refusalIn(await sorted('a/tag')).locator).toBe('sortBy');
});

test('a self-join is refused under a filter that computes', async () => {
  await live.setRules(allow('edit:springs', { cqlFilterRead: 'strLength(name) < 9' }));
  const refusal = refusalIn(await live.fetch('/wfs', join('springs springs', 'a.zone <> b.zone')));
  expect(refusal.text).toContain('cannot be applied to this join');
});

describe.each([undefined, 'EPSG:32632', 'urn:ogc:def:crs:EPSG::4326'])('with the srsName %s', (srsName) => {
  const numbersOf = (feature) =>
    feature.getElementsByTagName('gml:posList')[0].textContent.split(' ').map(Number);

  test.each(['springs plots', 'plots plots'])(
    'the second side of %s is cut in its own CRS',
    async (types) => {
      await live.setRules(allow('edit:plots', clippedTo(boxes.field)), { access: 'ALLOW' });
      const tuples = tuplesIn(await live.fetch('/wfs', join(types, 'a.zone = b.zone', { srsName })));
      const edge = tuples.map(([, second]) => second).find((one) => one.getAttribute('gml:id') === 'plots.3');
      expect(new Set(numbersOf(edge))).toEqual(new Set([11.8, 12, 45.6, 45.8]));
    },
  );
});

test.each([
  ['districts', ['districts.5']],
  ['lanes_utm', ['lanes_utm.1', 'lanes_utm.2']],
])('a join leaves out the slivers of %s', async (name, ids) => {
  await live.setRules(allow(`edit:${name}`, middleDistrict(name)), { access: 'ALLOW' });
  const reply = await live.fetch('/wfs', join(`springs ${name}`, 'a.zone <= b.zone'));
  expect([...new Set(idsIn(reply).map(([, id]) => id))].sort()).toEqual(ids);
});

test.each([{}, { outputFormat: 'json' }, { outputFormat: 'csv' }, { resultType: 'hits' }])(
  'an answer to %j is withheld if GeoServer joins hidden rows',
  async (params) => {
    await live.setRules(allow('edit:springs', { cqlFilterRead: 'depth < 25' }));
    joinFilter = 'a.zone <> b.zone AND a.depth < 25';
    const reply = await live.fetch('/wfs', join('springs springs', 'a.zone <> b.zone', params));
    joinFilter = undefined;
    expect(reply.status).toBe(502);
    expect(reply.text).not.toMatch(/MARK|springs\.\d|numberMatched/);
  },
);

import { describe, expect, test } from 'vitest';
import { ACL, flat, useAdmin } from './harness.js';

const admin = useAdmin();
const list = async (kind) => (await admin.get(`${ACL}/${kind}`)).json;
const asJson = { 'content-type': 'application/json' };

test.each([
  ['catalog', undefined, 'application/json', '{"mode":"HIDE"}'],
  ['catalog/', '*/*', 'application/json', '{"mode":"HIDE"}'],
  ['catalog.other', undefined, 'application/json', '{"mode":"HIDE"}'],
  ['catalog.xml', 'application/json', 'application/xml', '<catalog><mode>HIDE</mode></catalog>'],
  ['catalog?format=xml', undefined, 'application/xml', '<catalog><mode>HIDE</mode></catalog>'],
  ['layers.json', 'text/xml', 'application/json', '{"*.*.r":"*","*.*.w":"*"}'],
  [
    'layers',
    'text/xml',
    'text/xml',
    '<rules><rule resource="*.*.r">*</rule><rule resource="*.*.w">*</rule></rules>',
  ],
  ['services', 'text/json', 'text/json', '{}'],
  ['services', 'application/json;q=0.5, application/xml', 'application/xml', '<rules/>'],
  ['rest', undefined, 'application/json', '{"/**;GET":"ADMIN","/**;POST,DELETE,PUT":"ADMIN"}'],
])('answers %s, accepting %s, as %s', async (path, accept, type, body) => {
  const { headers, text } = await admin.get(`${ACL}/${path}`, accept && { accept });
  expect([headers['content-type'].split(';')[0], flat(text)]).toEqual([type, body]);
});

describe('the catalog mode', () => {
  test.each([
    [{ mode: 'MIXED' }, 'MIXED'],
    ['<catalog><mode>CHALLENGE</mode></catalog>', 'CHALLENGE'],
    [{ mode: ' mixed ' }, 'MIXED'],
  ])('is set by %j', async (body, mode) => {
    expect(await admin.put(`${ACL}/catalog`, body)).toMatchObject({ status: 200, text: '' });
    expect(await list('catalog')).toEqual({ mode });
  });
});

describe.each([
  ['layers', 'topp.states.r', 'sf.*.a'],
  ['services', 'wfs.GetFeature', 'wms.*'],
  ['rest', '/rest/a/**;GET', '/rest/b.json;PUT,POST'],
])('rules on %s', (kind, one, two) => {
  const url = `${ACL}/${kind}`;

  test('are added, changed and deleted', async () => {
    const before = await list(kind);
    expect(await admin.post(url, { [one]: 'A,B' })).toMatchObject({ status: 200, text: '' });
    expect((await admin.post(`${url}.json`, `<rules><rule resource="${two}">*</rule></rules>`)).status).toBe(
      200,
    );
    expect((await admin.put(url, { [one]: 'C' })).status).toBe(200);
    expect(await list(kind)).toEqual({ ...before, [one]: 'C', [two]: '*' });
    expect((await admin.delete(`${url}/${encodeURIComponent(one)}`)).status).toBe(200);
    expect((await admin.delete(`${url}/${two}`)).status).toBe(200);
    expect(await list(kind)).toEqual(before);
  });

  test('are written all or none', async () => {
    await admin.post(url, { [one]: 'A' });
    const before = await list(kind);
    expect(await admin.post(url, { [two]: 'B', [one]: 'B' })).toMatchObject({
      status: 409,
      text: `Already existing rules: ${one}`,
    });
    expect(await admin.put(url, { [one]: 'B', [two]: 'B' })).toMatchObject({
      status: 409,
      text: `Unknown rules: ${two}`,
    });
    expect((await admin.post(url, { [one]: 'B', [two]: 'B', bad: 'B' })).status).toBe(422);
    expect((await admin.post(url, `{"${two}": "A", "${two}": "*"}`, asJson)).status).toBe(422);
    expect(await admin.delete(`${url}/${two}`)).toMatchObject({
      status: 404,
      text: `Rule not found: ${two}`,
    });
    expect((await admin.post(url, {})).status).toBe(200);
    expect((await admin.put(url, '<rules/>')).status).toBe(200);
    expect(await list(kind)).toEqual(before);
  });
});

test.each([
  ['GET', 'layers.html', undefined, {}, 406],
  ['GET', 'layers', undefined, { accept: 'text/plain' }, 406],
  ['GET', 'layers/*.*.r', undefined, {}, 405],
  ['POST', 'catalog', { mode: 'MIXED' }, {}, 405],
  ['DELETE', 'layers', undefined, {}, 405],
  ['DELETE', 'layers/', undefined, {}, 405],
  ['DELETE', 'layers/*.*.r.json', undefined, {}, 422],
  ['PUT', 'catalog', { mode: 'SHOW' }, {}, 422],
  ['PUT', 'catalog', { modus: 'MIXED' }, {}, 404],
  ['PUT', 'catalog', '<catalog>', {}, 404],
  ['PUT', 'catalog', '{', asJson, 404],
  ['PUT', 'catalog', '{"mode":"MIXED"}', { 'content-type': 'text/plain' }, 415],
  ['POST', 'layers', '<rules/>', { 'content-type': null }, 415],
  ['POST', 'layers', '<rules><rule>', {}, 500],
  ['POST', 'layers', '<rules><rule>A</rule></rules>', {}, 500],
  ['POST', 'layers', '<rules><rule resource="a.b.r"><role>A</role></rule></rules>', {}, 500],
  ['POST', 'layers', [], {}, 500],
  ['POST', 'layers', { 'a.b.r': 1 }, {}, 500],
  ...['a.r', '*.b.r', 'a.b.a', 'a.b.x', 'a.b.R', 'a.b.c.r'].map((key) => [
    'POST',
    'layers',
    { [key]: 'A' },
    {},
    422,
  ]),
  ...['wfs', '*.GetMap', 'a.b.c'].map((key) => ['PUT', 'services', { [key]: 'A' }, {}, 422]),
  ...['/a', '/a;get', '/a:PATCH'].map((key) => ['POST', 'rest', { [key]: 'A' }, {}, 422]),
])('answers %s %s with %j and %j by %i', async (method, path, body, headers, status) => {
  expect((await admin.send(method, `${ACL}/${path}`, body, headers)).status).toBe(status);
  expect(admin.store.snapshot.policy.acl).toMatchObject({
    catalogMode: 'HIDE',
    layers: { length: 2 },
    rest: { length: 2 },
  });
});

test('lists layer rules by name, tidied', async () => {
  await admin.post(`${ACL}/layers`, { 'topp . states . r': 'A  B,A', 'topp.*.r': 'A,*', 'a.b.w': '' });
  expect(Object.entries(await list('layers')).slice(2)).toEqual([
    ['a.b.w', ''],
    ['topp.*.r', '*'],
    ['topp.states.r', 'A,B'],
  ]);
});

test.each(['%2F**;GET', '%2F%2A%2A%3AGET', '/**:GET'])('deletes the REST rule written %s', async (name) => {
  expect((await admin.delete(`${ACL}/rest/${name}`)).status).toBe(200);
  expect(Object.keys(await list('rest'))).toEqual(['/**;POST,DELETE,PUT']);
});

test('changes a REST rule in place, under either separator', async () => {
  await admin.put(`${ACL}/rest`, { '/**:GET': 'A' });
  expect(Object.entries(await list('rest'))).toEqual([
    ['/**:GET', 'A'],
    ['/**;POST,DELETE,PUT', 'ADMIN'],
  ]);
});

test('reaches a rule on a global group that an import stored', async () => {
  await admin.store.write('import', (tx) =>
    tx.setAcl({ ...tx.acl, layers: [{ resource: 'tasmania.r', roles: 'A' }] }),
  );
  await admin.put(`${ACL}/layers`, { 'tasmania.r': 'B' });
  expect(await list('layers')).toEqual({ 'tasmania.r': 'B' });
  await admin.delete(`${ACL}/layers/tasmania.r`);
  expect(await list('layers')).toEqual({});
});

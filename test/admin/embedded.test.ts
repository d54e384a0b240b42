import { describe, expect, test } from 'vitest';
import { at, column, EM, flat, square, useAdmin } from './harness.js';

const admin = useAdmin();
const read = async (id) => (await admin.get(`${EM}/rules/id/${id}.json`)).json.Rule;

const match =
  '<priority>4</priority><userName>ann</userName><roleName>FIELD</roleName><instance>gs</instance><addressRange>10.0.0.0/8</addressRange><validAfter>2025-01-01</validAfter><validBefore>2026-01-01</validBefore><service>WPS</service><request>EXECUTE</request><workspace>demo</workspace><layer>wells</layer><subfield>vec:Bounds</subfield><access>ALLOW</access>';
const limits = `<limits><allowedArea>${square}</allowedArea><spatialFilterType>CLIP</spatialFilterType><catalogMode>HIDE</catalogMode></limits>`;
const details = (type, spatial = '') =>
  `<layerDetails><layerType>VECTOR</layerType><defaultStyle>a</defaultStyle><cqlFilterRead>zone &lt; 3</cqlFilterRead><cqlFilterWrite>zone = 1</cqlFilterWrite><allowedArea>${square}</allowedArea>${spatial}<catalogMode>MIXED</catalogMode><allowedStyle>a</allowedStyle><allowedStyle>b</allowedStyle><attribute><name>zone</name><datatype>int</datatype>${type}<accessType>READONLY</accessType></attribute></layerDetails>`;
const fullXml = `<Rule><id>99</id>${match}${limits}${details('')}</Rule>`;
const fullJson = {
  priority: 4,
  userName: 'ann',
  roleName: 'FIELD',
  instance: 'gs',
  addressRange: '10.0.0.0/8',
  validAfter: '2025-01-01',
  validBefore: '2026-01-01',
  service: 'WPS',
  request: 'EXECUTE',
  workspace: 'demo',
  layer: 'wells',
  subfield: 'vec:Bounds',
  access: 'ALLOW',
  limits: { allowedArea: square, spatialFilterType: 'CLIP', catalogMode: 'HIDE' },
  layerDetails: {
    layerType: 'VECTOR',
    defaultStyle: 'a',
    cqlFilterRead: 'zone < 3',
    cqlFilterWrite: 'zone = 1',
    allowedArea: square,
    spatialFilterType: 'INTERSECT',
    catalogMode: 'MIXED',
    allowedStyles: ['a', 'b'],
    attributes: [{ name: 'zone', dataType: 'int', accessType: 'READONLY' }],
  },
};

describe('a rule', () => {
  test.each([
    ['XML', fullXml],
    ['JSON', { Rule: fullJson }],
  ])('is written in %s, and read back whole in both', async (_syntax, body) => {
    const { status, headers, text: id } = await admin.post('/rest/geofence/rules/', body);
    expect([status, headers.id, headers.location]).toEqual([201, id, `/rest/geofence/rules/id/${id}`]);
    const rule = { id: Number(id), ...fullJson };
    expect((await admin.get(`${EM}/rules/id/${id}`, { accept: 'application/json' })).json).toEqual({
      Rule: rule,
      ...rule,
    });
    const written = details('<dataType>int</dataType>', '<spatialFilterType>INTERSECT</spatialFilterType>');
    expect(flat((await admin.get(`${EM}/rules/id/${id}`)).text)).toBe(
      `<Rule id="${id}"><id>${id}</id>${match}${limits}${written}</Rule>`,
    );
  });

  test('shows an open field as null in JSON, and not at all in XML', async () => {
    const id = await admin.addRule({ userName: '*', roleName: '', service: 'wms' });
    expect(await read(id)).toMatchObject({
      priority: 0,
      userName: null,
      roleName: null,
      layer: null,
      service: 'WMS',
      limits: null,
    });
    expect((await admin.get(`${EM}/rules/id/${id}`)).text).not.toContain('Name');
  });

  test('takes numbers as strings, and one item for a list', async () => {
    const layerDetails = { allowedStyles: 's', layerAttributes: { name: 'a', accessType: 'none' } };
    expect(await read(await admin.addRule({ priority: '-2', layer: 'a', layerDetails }))).toMatchObject({
      priority: -2,
      layerDetails: { allowedStyles: ['s'], attributes: [{ name: 'a', accessType: 'NONE' }] },
    });
  });

  test.each([
    [{ access: null }, 'access'],
    [{ access: 'PERMIT' }, 'access'],
    [{ priority: '1.5' }, 'priority'],
    [{ addressRange: '10.0.0.0/33' }, 'addressRange'],
    [{ validAfter: '27/02/2025' }, 'validAfter'],
    [{ layerDetails: { defaultStyle: 'a' } }, 'layerDetails'],
    [{ access: 'LIMIT', layer: 'a', layerDetails: { cqlFilterRead: 'a=1' } }, 'layerDetails'],
    [{ access: 'DENY', limits: { allowedArea: square } }, 'limits'],
  ])('is refused with %j, and shifts nothing', async (fields, field) => {
    await admin.addRule({ layer: 'z' });
    expect(await admin.post(`${EM}/rules`, { access: 'ALLOW', ...fields })).toMatchObject({
      status: 400,
      text: expect.stringContaining(field),
    });
    expect(admin.order()).toBe('0:z');
  });

  test('collides with one of the same match, unless it is a LIMIT', async () => {
    await admin.addRule({ layer: 'a' });
    expect(await admin.post(`${EM}/rules`, { layer: 'a', access: 'DENY' })).toMatchObject({
      status: 409,
      text: expect.stringContaining('Duplicate Rule'),
    });
    expect((await admin.post(`${EM}/rules`, { layer: 'a', access: 'LIMIT' })).status).toBe(201);
  });

  test('is deleted, and then not found', async () => {
    const url = `${EM}/rules/id/${await admin.addRule({})}`;
    expect(await admin.delete(url, { 'content-type': 'application/json' })).toMatchObject({
      status: 200,
      text: '',
    });
    const answers = [
      await admin.get(url),
      await admin.post(url, {}),
      await admin.put(url, {}),
      await admin.delete(url),
      await admin.get(`${url}x`),
    ];
    expect(answers.map(({ status }) => status)).toEqual([404, 404, 404, 404, 400]);
  });

  test('keeps a priority of its own when 20 writers want the same', async () => {
    await Promise.all(
      Array.from({ length: 20 }, (_, index) => admin.addRule({ priority: 5, layer: `l${index}` })),
    );
    expect(admin.rules().map(({ priority }) => priority)).toEqual(
      Array.from({ length: 20 }, (_, index) => 5 + index),
    );
  });
});

describe('an update', () => {
  const { layerDetails } = fullJson;

  test.each([
    ['<Rule/>', {}],
    [{ Rule: { layer: 'roads', userName: null } }, { layer: 'roads' }],
    [
      '<Rule><userName>*</userName><addressRange/><validAfter> </validAfter></Rule>',
      { userName: null, addressRange: null, validAfter: null },
    ],
    [{ limits: { catalogMode: '*' } }, { limits: { ...fullJson.limits, catalogMode: null } }],
    [
      { layerDetails: { cqlFilterRead: '', allowedStyles: [] } },
      { layerDetails: { ...layerDetails, cqlFilterRead: null, allowedStyles: [] } },
    ],
    [{ layerDetails: { allowedStyles: ['c'] } }, { layerDetails: { ...layerDetails, allowedStyles: ['c'] } }],
    [
      { access: 'DENY', priority: 9 },
      { access: 'DENY', priority: 9, limits: null, layerDetails: null },
    ],
  ])('by %j changes only what it names', async (body, changes) => {
    const id = await admin.addRule(fullJson);
    expect(await admin.post(`${EM}/rules/id/${id}`, body)).toMatchObject({ status: 200, text: '' });
    expect(await read(id)).toEqual({ id, ...fullJson, ...changes });
  });

  test.each([{ layer: '*' }, { access: 'LIMIT' }])('by %j may not shed the details unasked', async (body) => {
    expect((await admin.post(`${EM}/rules/id/${await admin.addRule(fullJson)}`, body)).status).toBe(400);
  });

  test('by PUT erases all but access, priority and instance', async () => {
    const id = await admin.addRule(fullJson);
    await admin.put(`${EM}/rules/id/${id}`, { Rule: { roleName: 'B' } });
    expect(admin.rules()).toEqual([{ id, priority: 4, instance: 'gs', roleName: 'B', access: 'ALLOW' }]);
  });

  test.each([
    ['the wrapped copy', (answer) => ({ ...answer, Rule: { ...answer.Rule, layer: 'roads' } })],
    ['the bare copy', (answer) => ({ ...answer, layer: 'roads' })],
    ['the bare copy, wrapped again', (answer) => ({ Rule: { ...answer, layer: 'roads' } })],
  ])('by an answer that is sent back takes the edit in %s', async (_where, edit) => {
    const id = await admin.addRule(fullJson);
    const url = `${EM}/rules/id/${id}.json`;
    await admin.put(url, edit((await admin.get(url)).json));
    expect(await read(id)).toEqual({ id, ...fullJson, layer: 'roads' });
  });

  test('with If-Match is refused once another has changed the rule', async () => {
    const url = `${EM}/rules/id/${await admin.addRule({ layer: 'a' })}`;
    const seen = { 'if-match': (await admin.get(url)).headers.etag };
    const answers = [
      await admin.post(url, { layer: 'b' }, seen),
      await admin.post(url, { layer: 'c' }, seen),
      await admin.delete(url, seen),
    ];
    expect([answers.map(({ status }) => status), admin.order()]).toEqual([[200, 409, 409], '0:b']);
  });
});

describe('the list', () => {
  const addThree = async () => [
    await admin.addRule({ priority: 1, layer: 'a' }),
    await admin.addRule({ priority: 2, layer: 'b' }),
    await admin.addRule({ priority: 3, layer: 'c' }),
  ];

  test('comes in pages, whose count is their size', async () => {
    await addThree();
    const { xml } = await admin.get(`${EM}/rules?page=1&entries=2`);
    expect([xml.name, xml.attributes.count, column(xml, 'layer')]).toEqual(['Rules', '1', ['c']]);
    expect((await admin.get(`${EM}/rules.json?page=0&entries=2`)).json).toMatchObject({
      count: 2,
      rules: [{ layer: 'a' }, { layer: 'b' }],
    });
    expect(flat((await admin.get(`${EM}/rules/count`)).text)).toBe('<Rules count="3"/>');
    expect((await admin.get(`${EM}/rules/count.json`)).json).toEqual({ count: 3, rules: null });
  });

  test('is reordered by move', async () => {
    const [, b, c] = await addThree();
    const { xml } = await admin.get(`${EM}/rules/move?targetPriority=1&rulesIds=${c},${b}`);
    expect([column(xml, 'layer'), admin.order()]).toEqual([['b', 'c'], '1:b 2:c 3:a']);
  });

  test.each([
    ['targetPriority=1&rulesIds=x', 400],
    ['rulesIds=1', 400],
    ['targetPriority=1', 400],
    ['targetPriority=1&rulesIds=7', 404],
  ])('answers move?%s by %i', async (query, status) => {
    expect((await admin.get(`${EM}/rules/move?${query}`)).status).toBe(status);
  });
});

test('admin rules have the same routes, and a list of their own', async () => {
  const id = await admin.create(
    `${EM}/adminrules`,
    '<AdminRule><priority>1</priority><roleName>A</roleName><workspace>w</workspace><access>admin</access></AdminRule>',
  );
  await admin.post(`${EM}/adminrules/id/${id}`, {
    AdminRule: { workspace: '*', addressRange: '10.0.0.0/8', access: 'USER' },
  });
  await admin.get(`${EM}/adminrules/move?targetPriority=7&rulesIds=${id}`);
  const rule = {
    id,
    priority: 7,
    userName: null,
    roleName: 'A',
    addressRange: '10.0.0.0/8',
    workspace: null,
    access: 'USER',
  };
  expect((await admin.get(`${EM}/adminrules.json`)).json).toEqual({
    count: 1,
    rules: [rule],
    adminrules: [rule],
  });
  expect(at((await admin.get(`${EM}/adminrules/id/${id}`)).xml, 'access')).toBe('USER');
  expect(flat((await admin.get(`${EM}/adminrules/count?roleName=B`)).text)).toBe('<AdminRules count="0"/>');
  expect((await admin.post(`${EM}/adminrules`, { access: 'ADMIN', layer: 'a' })).status).toBe(400);
  expect(admin.rules()).toEqual([]);
  await admin.delete(`${EM}/adminrules/id/${id}`);
  expect((await admin.get(`${EM}/adminrules/id/${id}`)).status).toBe(404);
});

describe('a batch', () => {
  const insert = (Rule) => ({ '@service': 'rules', '@type': 'insert', Rule });

  test('runs in XML', async () => {
    const [a, b] = [
      await admin.addRule({ priority: 1, layer: 'a' }),
      await admin.addRule({ priority: 2, layer: 'b' }),
    ];
    const { status } = await admin.post(
      `${EM}/batch/exec`,
      `<Batch><operations service="rules" type="delete" id="${a}"/>
      <operations service="rules" type="update" id="${b}"><Rule><layer>c</layer></Rule></operations>
      <operations service="adminrules" type="insert"><RuleAdmin><access>ADMIN</access></RuleAdmin></operations></Batch>`,
    );
    expect([status, admin.order(), admin.store.snapshot.policy.adminRules.size]).toEqual([200, '2:c', 1]);
  });

  test('may hold one operation, without the marks', async () => {
    await admin.post(`${EM}/batch/exec`, {
      Batch: { operation: { service: 'rules', type: 'insert', Rule: { layer: 'a', access: 'DENY' } } },
    });
    expect(admin.order()).toBe('0:a');
  });

  test.each([
    [insert({ layer: 'c', access: 'ALLOW', layerDetails: { cqlFilterRead: '(' } }), 400],
    [insert({ layer: 'b', access: 'DENY' }), 409],
    [{ '@service': 'rules', '@type': 'delete', '@id': 999 }, 404],
    [{ '@service': 'rules', '@type': 'delete' }, 400],
    [{ '@service': 'rules', '@type': 'insert' }, 400],
    [{ '@service': 'rules', Rule: { access: 'DENY' } }, 400],
    [{ '@service': 'users', '@type': 'delete', '@id': 1 }, 400],
  ])('that ends in %j gives %i, names the operation and changes nothing', async (last, status) => {
    const id = await admin.addRule({ priority: 1, layer: 'a' });
    const before = admin.store.snapshot;
    const operations = [
      { '@service': 'rules', '@type': 'delete', '@id': id },
      insert({ priority: 1, layer: 'b', access: 'ALLOW' }),
      last,
    ];
    expect(await admin.post(`${EM}/batch/exec`, { Batch: { operations } })).toMatchObject({
      status,
      text: expect.stringContaining('operations[3]'),
    });
    expect(admin.store.snapshot).toBe(before);
  });

  test("serves GeoNode's way of replacing a layer's rules", async () => {
    const json = { 'content-type': 'application/json' };
    expect((await admin.get(`${EM}/rules.json?page=-1&entries=1`, json)).json).toEqual({
      count: 0,
      rules: [],
    });
    const layer = { workspace: 'geonode', layer: 'a' };
    const operations = [
      insert({
        priority: -1,
        ...layer,
        roleName: 'ROLE_G',
        service: 'WPS',
        subfield: 'GS:DOWNLOAD',
        access: 'DENY',
      }),
      insert({
        priority: 0,
        ...layer,
        userName: 'ann',
        service: 'GWC',
        access: 'LIMIT',
        limits: { catalogMode: 'MIXED', allowedArea: square },
      }),
      insert({ priority: 1, access: 'DENY' }),
    ];
    expect((await admin.post(`${EM}/batch/exec`, { Batch: { operations } })).status).toBe(200);
    expect((await admin.put(`${EM}/ruleCache/invalidate`, undefined, json)).text).toBe('OK');
    const { rules } = (
      await admin.get(`${EM}/rules.json?workspace=geonode&workspaceAny=False&layer=a&layerAny=False`, json)
    ).json;
    expect(rules.map(({ access }) => access)).toEqual(['DENY', 'LIMIT']);
    expect((await admin.get(`${EM}/ruleCache/info`)).text).toContain('size:3');
  });
});

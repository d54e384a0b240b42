import { describe, expect, test } from 'vitest';
import { at, column, EM, flat, SA, square, useAdmin } from './harness.js';

const admin = useAdmin();
const url = `${SA}/rules`;
const top = { position: 'offsetFromTop', value: 0 };
const add = (rule) => admin.create(url, { grant: 'ALLOW', position: top, ...rule });

const target =
  '<ipaddress>10.0.0.0/8</ipaddress><validafter>2025-01-01</validafter><validbefore>2026-01-01</validbefore><service>WMS</service><request>getMap</request><subfield>s</subfield><workspace>w</workspace><layer>l</layer>';
const constraints = `<constraints><type>VECTOR</type><defaultStyle>a</defaultStyle><cqlFilterRead>a = 1</cqlFilterRead><cqlFilterWrite>a = 2</cqlFilterWrite><restrictedAreaWkt>${square}</restrictedAreaWkt><spatialFilterType>CLIP</spatialFilterType><catalogMode>MIXED</catalogMode><allowedStyles><style>a</style><style>b</style></allowedStyles><attributes><attribute access="NONE"><datatype>java.lang.String</datatype><name>x</name></attribute></attributes></constraints>`;

test('a rule keeps every element, and reads correctly in the other dialect', async () => {
  const user = await admin.create(`${SA}/users`, { name: 'ann' });
  const group = await admin.create(`${SA}/groups`, { name: 'A' });
  const instance = await admin.create(`${SA}/instances`, { name: 'gs' });
  const id = await admin.create(
    url,
    `<?xml version="1.0" encoding="UTF-8" standalone="yes"?><rule grant="ALLOW"><position value="1" position="offsetFromBottom"/>
    <user><name>ann</name></user><group><id>${group}</id></group><instance><id>${instance}</id></instance>${target}${constraints}</rule>`,
  );

  const head = `<Rule grant="ALLOW"><id>${id}</id><priority>1</priority><user><id>${user}</id><name>ann</name></user><group><id>${group}</id><name>A</name></group><instance><id>${instance}</id><name>gs</name></instance><username>ann</username><rolename>A</rolename>${target}`;
  const text = async (path, headers?) => flat((await admin.get(url + path, headers)).text);
  expect(await text('')).toBe(`<RuleList>${head}</Rule></RuleList>`);
  expect(await text('?full=true')).toBe(`<RuleList>${head}${constraints}</Rule></RuleList>`);
  expect(await text(`/id/${id}`)).toBe(`${head}${constraints}</Rule>`);
  expect(await text('', { content: 'application/xml' })).toBe(
    `<RuleList>${head.replace('Rule', 'rule')}${constraints}</rule></RuleList>`,
  );

  expect((await admin.get(`${EM}/rules/id/${id}.json`)).json).toMatchObject({
    userName: 'ann',
    roleName: 'A',
    instance: 'gs',
    addressRange: '10.0.0.0/8',
    request: 'GETMAP',
    limits: null,
    layerDetails: {
      layerType: 'VECTOR',
      allowedArea: square,
      spatialFilterType: 'CLIP',
      allowedStyles: ['a', 'b'],
      attributes: [{ name: 'x', accessType: 'NONE' }],
    },
  });

  const before = admin.rules();
  expect((await admin.put(`${url}/id/${id}`, await text(`/id/${id}`))).status).toBe(200);
  expect(admin.rules()).toEqual(before);
});

test.each(['LIMIT', 'ALLOW'])(
  'the limits of an embedded %s rule are its constraints, both ways',
  async (access) => {
    const id = await admin.addRule({ access, roleName: 'unstored', limits: { allowedArea: square } });
    const { xml } = await admin.get(`${url}/id/${id}`);
    expect([
      at(xml, 'constraints', 'restrictedAreaWkt'),
      at(xml, 'group', 'name'),
      at(xml, 'group', 'id'),
    ]).toEqual([square, 'unstored', '']);
    await admin.put(`${url}/id/${id}`, { constraints: { spatialFilterType: 'clip' } });
    expect(admin.rules()).toEqual([
      {
        id,
        priority: 0,
        access,
        roleName: 'unstored',
        limits: { allowedArea: square, spatialFilterType: 'CLIP' },
      },
    ]);
  },
);

test.each([
  ['fixedPriority', 20, '10:a 20:new 21:b 31:c'],
  ['fixedPriority', 15, '10:a 15:new 20:b 30:c'],
  ['offsetFromTop', 0, '10:new 11:a 21:b 31:c'],
  ['OFFSETFROMTOP', 2, '10:a 20:b 30:new 31:c'],
  ['offsetFromTop', 9, '10:a 20:b 30:c 31:new'],
  ['offsetFromBottom', 0, '10:a 20:b 30:c 31:new'],
  ['offsetFromBottom', 1, '10:a 20:b 21:new 30:c'],
  ['offsetFromBottom', 9, '10:new 11:a 21:b 31:c'],
])('%s %i gives %s', async (position, value, order) => {
  for (const [index, layer] of ['a', 'b', 'c'].entries()) {
    await admin.addRule({ priority: 10 * (index + 1), layer });
  }
  await admin.create(
    url,
    `<rule grant="deny"><position value="${value}" position="${position}"/><layer>new</layer></rule>`,
  );
  expect(admin.order()).toBe(order);
});

test.each([
  [{ grant: null }, 400, 'grant'],
  [{ position: null }, 400, 'position'],
  [{ position: { position: 'top', value: 0 } }, 400, 'position'],
  [{ position: { position: 'fixedPriority' } }, 400, 'value'],
  [{ user: { name: 'none' } }, 404, 'none'],
  [{ group: { id: 77 } }, 404, '77'],
  [{ instance: { name: 'none' } }, 404, 'none'],
  [{ user: { nmae: 'ann' } }, 400, 'nmae'],
  [{ ipaddress: 'x' }, 400, 'ipaddress'],
  [{ constraints: { cqlFilterRead: 'a = 1' } }, 400, 'constraints'],
  [{ grant: 'DENY', layer: 'l', constraints: { restrictedAreaWkt: square } }, 400, 'constraints'],
  [{ layer: 'l', constraints: { restrictedAreaWkt: 'wkt_02' } }, 400, 'constraints.restrictedAreaWkt'],
  [{ layer: 'l', constraints: { restrictedArea: square } }, 400, 'constraints.restrictedArea:'],
  [{ layer: 'taken' }, 409, 'Duplicate Rule'],
])('inserting %j gives %i', async (rule, status, word) => {
  await add({ layer: 'taken' });
  expect(await admin.post(url, { grant: 'ALLOW', position: top, ...rule })).toMatchObject({
    status,
    text: expect.stringContaining(word),
  });
  expect(admin.order()).toBe('1:taken');
});

describe('an update', () => {
  test('merges by field, and clears by an empty value or *', async () => {
    await admin.create(`${SA}/instances`, { name: 'gs' });
    const id = await add({
      username: 'ann',
      rolename: 'A',
      instance: { name: 'gs' },
      service: 'WMS',
      layer: 'l',
      constraints: { defaultStyle: 'a', cqlFilterRead: 'a = 1' },
    });
    await admin.put(
      `${url}/id/${id}`,
      '<rule><user/><instance/><service>*</service><ipaddress>10.0.0.0/8</ipaddress><constraints><defaultStyle/></constraints></rule>',
    );
    expect(admin.rules()).toEqual([
      {
        id,
        priority: 1,
        access: 'ALLOW',
        roleName: 'A',
        addressRange: '10.0.0.0/8',
        layer: 'l',
        layerDetails: { cqlFilterRead: 'a = 1' },
      },
    ]);
  });

  test.each([
    [{ grant: 'DENY' }, 400],
    [{ position: { position: 'fixedPriority', value: 5 } }, 400],
    [{ grant: 'ALLOW', priority: 1 }, 200],
    [{ user: { id: 9 } }, 404],
  ])('by %j gives %i', async (body, status) => {
    expect((await admin.put(`${url}/id/${await add({})}`, body)).status).toBe(status);
  });
});

test("serves MapStore's way of editing and reordering", async () => {
  const instance = { id: String(await admin.create(`${SA}/instances`, { name: 'gs' })), name: 'gs' };
  const a = await add({
    layer: 'a',
    instance,
    constraints: {
      allowedStyles: 's1',
      attributes: [{ name: 'cost', access: 'NONE' }],
      restrictedAreaWkt: null,
    },
  });
  const b = await add({ grant: 'DENY', layer: 'b', constraints: {} });
  expect(
    (
      await admin.put(`${url}/id/${b}`, {
        username: '',
        rolename: '',
        service: '',
        layer: 'b',
        instance,
        constraints: { type: 'VECTOR' },
      })
    ).status,
  ).toBe(200);
  expect((await admin.get(`${url}/move?targetPriority=1&rulesIds=${a}`)).text).toBe('OK\n');
  expect(admin.rules()).toMatchObject([
    { layer: 'a', instance: 'gs', layerDetails: { allowedStyles: ['s1'] } },
    { layer: 'b', instance: 'gs' },
  ]);
  expect((await admin.delete(`${url}/id/${a}`)).status).toBe(200);
  const gone = [
    await admin.delete(`${url}/id/${a}`),
    await admin.get(`${url}/id/${a}`),
    await admin.put(`${url}/id/${a}`, {}),
  ];
  expect(gone.map(({ status }) => status)).toEqual([404, 404, 404]);
});

test('admin rules have the same routes, and their grant can change', async () => {
  const id = await admin.create(
    `${SA}/adminrules`,
    '<adminrule grant="ADMIN"><position position="fixedPriority" value="3"/><rolename>A</rolename><workspace>w</workspace></adminrule>',
  );
  await admin.put(`${SA}/adminrules/id/${id}`, '<adminrule grant="USER"/>');
  const { xml } = await admin.get(`${SA}/adminrules?groupName=A`);
  expect([xml.name, xml.children[1].name, column(xml, 'workspace')]).toEqual([
    'AdminRuleList',
    'adminrule',
    ['w'],
  ]);
  expect((await admin.get(`${SA}/adminrules/id/${id}`)).xml.attributes.grant).toBe('USER');
  await admin.delete(`${SA}/adminrules/id/${id}`);
  expect((await admin.get(`${SA}/adminrules/count`)).text).toBe('0');
});

import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { column, EM, SA, startAdmin } from './harness.js';

let admin;
const ids = {};

// Priority 1 fits each filter's value, 2 holds another value, and 3 leaves every field open.
beforeAll(async () => {
  admin = await startAdmin();
  for (const [noun, path] of [
    ['user', 'users'],
    ['group', 'groups'],
    ['instance', 'instances'],
  ]) {
    ids[noun] = await admin.create(`${SA}/${path}`, { name: 'x' });
  }
  const named = (value) =>
    Object.fromEntries(
      ['userName', 'roleName', 'instance', 'service', 'request', 'subfield', 'workspace', 'layer'].map(
        (key) => [key, value],
      ),
    );
  await admin.addRule({ priority: 1, ...named('x'), addressRange: '10.0.0.0/8', validAfter: '2025-01-01' });
  await admin.addRule({
    priority: 2,
    ...named('y'),
    addressRange: '2001:db8::/32',
    validBefore: '2025-06-01',
  });
  await admin.addRule({ priority: 3 });
});
afterAll(() => admin.close());

/** The priorities that the standalone and the embedded API list. Their counts must agree. */
async function listed(query) {
  const lists = [];
  for (const api of [SA, EM]) {
    lists.push(column((await admin.get(`${api}/rules?${query}`)).xml, 'priority').join(''));
  }
  const counts = [
    Number((await admin.get(`${SA}/rules/count?${query}`)).text),
    (await admin.get(`${EM}/rules/count.json?${query}`)).json.count,
  ];
  expect(counts).toEqual(lists.map(({ length }) => length));
  return lists;
}

describe.each([
  ['userName=x', 'userAny'],
  ['groupName=x', 'groupAny'],
  ['roleName=x', 'roleAny'],
  ['instanceName=x', 'instanceAny'],
  ['userId=', 'userAny'],
  ['groupId=', 'groupAny'],
  ['instanceId=', 'instanceAny'],
  ['ipAddress=10.1.2.3', 'ipAddressAny'],
  ['date=2025-06-01', 'dateAny'],
  ['service=X', 'serviceAny'],
  ['request=X', 'requestAny'],
  ['subfield=X', 'subfieldAny'],
  ['workspace=x', 'workspaceAny'],
  ['layer=x', 'layerAny'],
])('%s and %s', (filter, any) => {
  test.each([
    ['the value alone', (value) => value, ['1', '13']],
    ['the value, with open rules', (value) => `${value}&${any}=true`, ['13', '13']],
    ['the value, without them', (value) => `${value}&${any}=0`, ['1', '1']],
    ['open rules alone', () => `${any}=1`, ['3', '3']],
    ['no open rules', () => `${any}=False`, ['123', '12']],
  ])('select by %s', async (_what, queryOf, expected) => {
    const value = filter.endsWith('Id=') ? filter + ids[filter.slice(0, -3)] : filter;
    expect(await listed(queryOf(value))).toEqual(expected);
  });
});

test.each([
  ['', ['123', '123']],
  ['layer=', ['123', '123']],
  ['layer=*', ['3', '3']],
  ['layer=X', ['', '3']],
  ['layer=x&workspace=y', ['', '3']],
  ['userId=999', ['', '3']],
  ['date=2025-01-01', ['2', '23']],
  ['ipAddress=2001:db8::7', ['2', '23']],
  ['ipAddress=10.1', ['', '']],
])('?%s lists %j', async (query, expected) => expect(await listed(query)).toEqual(expected));

test.each([
  'page=0',
  'entries=5',
  'page=x&entries=1',
  'page=0&entries=-1',
  'userId=1&userName=x',
  'userId=x',
  'layerAny=maybe',
  'date=2025-02-30',
  'layer=x&layer=y',
])('?%s is refused', async (query) => {
  for (const api of [SA, EM]) {
    expect(await admin.get(`${api}/rules?${query}`)).toMatchObject({
      status: 400,
      text: expect.stringMatching(query.match(/\w+(?==)/g).join('|')),
    });
  }
});

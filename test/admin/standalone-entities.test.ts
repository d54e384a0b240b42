import { describe, expect, test } from 'vitest';
import { verifyPassword } from '../../src/store/passwords.js';
import { at, column, flat, SA, square, useAdmin } from './harness.js';

const admin = useAdmin();

describe.each([
  {
    path: 'users',
    root: 'user',
    list: 'UserList',
    item: 'User',
    nameKey: 'userName',
    ruleField: 'userName',
    field: 'fullName',
    mapStore: 'User',
  },
  {
    path: 'groups',
    root: 'userGroup',
    list: 'UserGroupList',
    item: 'UserGroup',
    nameKey: 'name',
    ruleField: 'roleName',
    mapStore: 'Group',
  },
  {
    path: 'instances',
    root: 'instance',
    list: 'GSInstanceList',
    item: 'Instance',
    nameKey: 'name',
    ruleField: 'instance',
    field: 'description',
    mapStore: 'GSInstance',
  },
])('$path', ({ path, root, list, item, nameKey, ruleField, field, mapStore }) => {
  const url = `${SA}/${path}`;
  const named = (name) => `<${root}><name>${name}</name></${root}>`;
  const name = `Żółć "a/b" 100%.json`;

  test('are inserted once, with the id as body and ETag', async () => {
    const { status, text, headers } = await admin.post(`${url}/`, named('a'));
    expect([status, headers.etag, headers['content-type']]).toEqual([
      201,
      `"${Number(text)}"`,
      'text/plain; charset=utf-8',
    ]);
    expect((await admin.post(url, named('a'))).status).toBe(409);
    expect(await admin.post(url, named(''))).toMatchObject({
      status: 400,
      text: expect.stringContaining('name'),
    });
    expect((await admin.post(url, { name: 'b', nmae: 'b' })).status).toBe(400);
  });

  test.each(['id', 'name'])('are read, updated and deleted by %s', async (by) => {
    const id = await admin.create(url, named(name));
    const one = `${url}/${by}/${by === 'id' ? id : encodeURIComponent(name)}`;
    const change = field ? `<${root}><${field}>new</${field}></${root}>` : `<${root} enabled="false"/>`;
    expect((await admin.put(one, change)).status).toBe(200);
    const { xml, headers } = await admin.get(one, { accept: 'application/json' });
    expect([headers['content-type'], xml.name, at(xml, 'id'), at(xml, 'name')]).toEqual([
      'text/xml; charset=utf-8',
      root,
      String(id),
      name,
    ]);
    expect(field ? at(xml, field) : xml.attributes.enabled).toBe(field ? 'new' : 'false');
    expect((await admin.get(one, { content: 'application/xml' })).xml.name).toBe(mapStore);

    expect((await admin.put(one, (await admin.get(one)).text)).status).toBe(200);
    expect(await admin.put(one, named('other'))).toMatchObject({
      status: 400,
      text: expect.stringContaining('name cannot be updated'),
    });
    expect(await admin.delete(one)).toMatchObject({ status: 200, text: 'OK\n' });
    expect(
      [await admin.get(one), await admin.put(one, change), await admin.delete(one)].map(
        ({ status }) => status,
      ),
    ).toEqual([404, 404, 404]);
  });

  test('take the rules that name them along only with cascade', async () => {
    await admin.create(url, named('a'));
    await admin.addRule({ priority: 1, [ruleField]: 'a', layer: 'named' });
    await admin.addRule({ priority: 2, layer: 'open' });
    expect((await admin.delete(`${url}/name/a`)).status).toBe(409);
    expect((await admin.delete(`${url}/name/a?cascade=false`)).status).toBe(409);
    expect((await admin.delete(`${url}/name/a?cascade=true`)).status).toBe(200);
    expect(admin.order()).toBe('2:open');
  });

  test('are listed by name, filtered, paged and counted', async () => {
    for (const each of ['cab', 'abc', 'b.d']) await admin.create(url, named(each));
    const { xml } = await admin.get(url);
    expect([xml.name, xml.children[1].name]).toEqual([list, item]);
    for (const [pattern, names] of [
      ['%', ['abc', 'b.d', 'cab']],
      ['AB', ['abc', 'cab']],
      ['a%', ['abc']],
      ['%b', ['cab']],
      ['_b%', ['abc']],
      ['.', ['b.d']],
      ['%a%c', ['abc']],
      ['x', []],
    ]) {
      const like = encodeURIComponent(pattern);
      expect(column((await admin.get(`${url}?nameLike=${like}`)).xml, nameKey)).toEqual(names);
      expect((await admin.get(`${url}/count?nameLike=${like}`)).text).toBe(String(names.length));
      if (pattern !== '.') expect((await admin.get(`${url}/count/${like}`)).text).toBe(String(names.length));
    }
    expect(column((await admin.get(`${url}?page=1&entries=2`)).xml, nameKey)).toEqual(['cab']);
    expect((await admin.get(`${url}?page=1`)).status).toBe(400);
  });
});

describe('a user', () => {
  const groupsOf = async (name) =>
    column((await admin.get(`${SA}/users/name/${name}`)).xml.children.at(-1), 'name');

  test('keeps every field, and shows no password', async () => {
    const [a, b] = [
      await admin.create(`${SA}/groups`, { name: 'A' }),
      await admin.create(`${SA}/groups`, { name: 'B' }),
    ];
    const id = await admin.create(
      `${SA}/users`,
      `<user enabled="false" admin="TRUE"><extId>e</extId><name>ann</name><password> p&amp;w </password><fullName>Ann</fullName><emailAddress>ann@example.org</emailAddress>
      <groups><group><id>${a}</id></group><group><name>B</name></group></groups></user>`,
    );
    expect(flat((await admin.get(`${SA}/users/id/${id}`)).text)).toBe(
      `<user enabled="false" admin="true"><id>${id}</id><extId>e</extId><name>ann</name><fullName>Ann</fullName><emailAddress>ann@example.org</emailAddress><groups><group><id>${a}</id><name>A</name></group><group><id>${b}</id><name>B</name></group></groups></user>`,
    );
    expect(flat((await admin.get(`${SA}/users`)).text)).toBe(
      `<UserList><User enabled="false"><id>${id}</id><extId>e</extId><userName>ann</userName></User></UserList>`,
    );
    expect(await verifyPassword(' p&w ', admin.store.snapshot.users.byId(id).passwordHash)).toBe(true);

    expect((await admin.put(`${SA}/users/id/${id}`, { extId: 'f' })).status).toBe(400);
    await admin.put(`${SA}/users/id/${id}`, { groups: ['B'] });
    expect(await groupsOf('ann')).toEqual(['B']);
    await admin.put(`${SA}/users/id/${id}`, '<user><groups/></user>');
    expect(await groupsOf('ann')).toEqual([]);
  });

  test('needs its groups to exist, and cannot have an area', async () => {
    expect((await admin.post(`${SA}/users`, { name: 'ann', groups: [{ name: 'none' }] })).status).toBe(404);
    expect((await admin.post(`${SA}/users`, { name: 'ann', restrictedAreaWkt: square })).status).toBe(400);
    await admin.create(`${SA}/users`, { name: 'ann' });
    expect((await admin.put(`${SA}/users/name/ann`, { groups: [{ id: 77 }] })).status).toBe(404);
  });

  test.each([
    ['id', 'id'],
    ['id', 'name'],
    ['name', 'id'],
    ['name', 'name'],
  ])('joins and leaves by %s and group %s', async (userBy, groupBy) => {
    const user = { id: await admin.create(`${SA}/users`, { name: 'ann' }), name: 'ann' };
    const group = { id: await admin.create(`${SA}/groups`, { name: 'A' }), name: 'A' };
    const url = (userKey = user[userBy], groupKey = group[groupBy]) =>
      `${SA}/users/${userBy}/${userKey}/group/${groupBy}/${groupKey}`;
    expect([(await admin.put(url())).status, await groupsOf('ann')]).toEqual([200, ['A']]);
    expect([(await admin.delete(url())).status, await groupsOf('ann')]).toEqual([200, []]);
    const answers = [
      await admin.delete(url()),
      await admin.put(url(99)),
      await admin.put(url(undefined, 99)),
      await admin.delete(url(99)),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 404, 404, 404]);
  });
});

test('a group is enabled unless told otherwise, and has a date of creation', async () => {
  await admin.create(`${SA}/groups`, '<userGroup><extId>e</extId><name>A</name></userGroup>');
  expect((await admin.get(`${SA}/groups`)).text).toMatch(
    /<UserGroup enabled="true"><id>\d+<\/id><extId>e<\/extId><name>A<\/name><dateCreation>\d{4}-/,
  );
});

test('an instance keeps its password to itself', async () => {
  const fields =
    '<name>gs</name><description>d</description><baseURL>http://gs.example/geoserver</baseURL><username>admin</username>';
  const id = await admin.create(
    `${SA}/instances`,
    `<instance>${fields}<password>clearpw</password></instance>`,
  );
  expect(flat((await admin.get(`${SA}/instances/name/gs`)).text)).toBe(
    `<instance><id>${id}</id>${fields}</instance>`,
  );
  expect(column((await admin.get(`${SA}/instances`)).xml, 'url')).toEqual(['http://gs.example/geoserver']);
  expect(admin.store.decrypt(admin.store.snapshot.instances.byId(id).encryptedPassword)).toBe('clearpw');
});

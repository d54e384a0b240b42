import { afterAll, beforeAll, expect, test } from 'vitest';
import { identityWith, poolFor } from '../../identity/support.js';
import { account, accountAuthorization } from '../support/environment.js';
import { basic, useGeoServer } from '../support/index.js';

const geoserver = useGeoServer(import.meta.url);
const security = (method, path, json) => geoserver.rest(`/security/${path}`, { method, json });

const password = 'GeoServer pass:word';
const [direct, member, disabled] = ['login.direct@example.org', 'login member', 'login-disabled'];
const group = 'login-group';
const roles = ['LOGIN_DIRECT', 'LOGIN_GROUP'];
const userPath = (user) => `user/${encodeURIComponent(user)}`;

beforeAll(async () => {
  for (const userName of [direct, member, disabled]) {
    await security('POST', 'usergroup/users', {
      user: { userName, password, enabled: userName !== disabled },
    });
  }
  await security('POST', `usergroup/group/${group}`);
  await security('POST', `usergroup/${userPath(member)}/group/${group}`);
  for (const role of roles) await security('POST', `roles/role/${role}`);
  await security('POST', `roles/role/LOGIN_DIRECT/${userPath(direct)}.json`);
  await security('POST', `roles/role/LOGIN_GROUP/group/${group}`);
});

afterAll(async () => {
  for (const role of roles) await security('DELETE', `roles/role/${role}`);
  for (const user of [direct, member, disabled]) await security('DELETE', `usergroup/${userPath(user)}.json`);
  await security('DELETE', `usergroup/group/${group}`);
});

const named = (user, ...held) => ({ user, roles: held, method: 'geoserver' });

test.each([
  ['a role of their own', direct, password, named(direct, 'LOGIN_DIRECT')],
  ['a role through a group', member, password, named(member, 'LOGIN_GROUP')],
  ['the administrator', account.user, account.password, named(account.user, 'ADMIN', 'ROLE_ADMINISTRATOR')],
  ['a wrong password', direct, 'wrong', 401],
  ['another letter case', direct.toUpperCase(), password, 401],
  ['a padded name', `${direct} `, password, 401],
  ['a disabled user', disabled, password, 401],
  ['an unknown user', 'login-nobody', password, 401],
])('%s', async (_, user, secret, expected) => {
  const upstream = { pool: poolFor(geoserver.url), authorization: accountAuthorization };
  const { outcome } = await identityWith({ GEOSERVER_LOGIN: 'on' }, upstream);
  expect(await outcome(basic(user, secret))).toEqual(expected);
});

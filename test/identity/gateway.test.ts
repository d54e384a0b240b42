import { expect, test } from 'vitest';
import { anonymous } from '../../src/identity/model.js';
import { basic, identityWith } from './support.js';

const settings = {
  TRUSTED_PROXIES: '10.0.0.0/8',
  GATEWAY_USER_HEADER: 'X-User',
  GATEWAY_ROLES_HEADER: 'X-Roles',
  ADMINISTRATOR_ROLES: 'gis-admins',
};
const named = (user, ...roles) => ({ user, roles, method: 'header' });

test.each([
  ['roles by comma or semicolon', { 'x-user': 'bob', 'x-roles': 'a, b c;d,' }, named('bob', 'a', 'b c', 'd')],
  [
    'stored groups are added, disabled ones left out',
    { 'x-user': 'ann', 'x-roles': 'former,a' },
    named('ann', 'a', 'staff'),
  ],
  ["a stored administrator's name is not enough", { 'x-user': 'root' }, named('root')],
  [
    'a role that the settings name',
    { 'x-user': 'bob', 'x-roles': 'gis-admins' },
    named('bob', 'gis-admins', 'ROLE_ADMINISTRATOR'),
  ],
  ['a disabled user', { 'x-user': 'gone', 'x-roles': 'a' }, anonymous],
  ['UTF-8', { 'x-user': Buffer.from('山田').toString('latin1') }, named('山田')],
  ['roles without a user', { 'x-user': ' ', 'x-roles': 'a' }, anonymous],
  ['two users', { 'x-user': 'root, bob' }, 401],
  [
    "the gateway's word beats what it passes on",
    { 'x-user': 'bob', authorization: basic('bob', '') },
    named('bob'),
  ],
  [
    'Basic still works through the gateway',
    { authorization: basic('ann') },
    { ...named('ann', 'staff'), method: 'basic' },
  ],
])('%s', async (_, headers, expected) => {
  const { outcome } = await identityWith(settings);
  expect(await outcome(undefined, { headers, trustedPeer: true })).toEqual(expected);
});

test('the headers of anybody else change nothing', async () => {
  const { outcome } = await identityWith(settings);
  expect(await outcome(undefined, { headers: { 'x-user': 'bob', 'x-roles': 'gis-admins' } })).toEqual(
    anonymous,
  );
});

test.each([
  [{ GATEWAY_USER_HEADER: 'x-user' }, /FENCELINE_GATEWAY_USER_HEADER.*trustedProxies/],
  [{ GATEWAY_ROLES_HEADER: 'x-roles' }, /FENCELINE_GATEWAY_USER_HEADER/],
])('%o stops the start', async (incomplete, message) => {
  await expect(identityWith(incomplete)).rejects.toThrow(message);
});

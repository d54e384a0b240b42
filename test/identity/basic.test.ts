import { beforeEach, expect, test, vi } from 'vitest';
import { anonymous } from '../../src/identity/model.js';
import * as passwords from '../../src/store/passwords.js';
import { basic, identityWith, password } from './support.js';

const verifyPassword = vi.spyOn(passwords, 'verifyPassword');
beforeEach(() => void vi.clearAllMocks());

const ann = { user: 'ann', roles: ['staff'], method: 'basic' };
const times = (length, make) => Array.from({ length }, (_, n) => make(n));

test.each([
  ['no credentials', undefined, anonymous],
  ['a user, without disabled groups', basic('ann'), ann],
  ['another spelling of the scheme', basic('ann').replace('Basic', 'bASIC '), ann],
  ['an administrator', basic('root'), { user: 'root', roles: ['ROLE_ADMINISTRATOR'], method: 'basic' }],
  ['Latin-1', basic('zoë', password, 'latin1'), { user: 'zoë', roles: [], method: 'basic' }],
  ['a disabled user', basic('gone'), anonymous],
  ['a disabled user with a wrong password', basic('gone', 'x'), 401],
  ['a wrong password', basic('ann', 'x'), 401],
  ['another letter case', basic('Ann'), 401],
  ['a user without a password', basic('keyless', ''), 401],
  ['no colon', `Basic ${btoa('ann')}`, 401],
  ['no Base64', 'Basic !!', 401],
  ['no token', 'Basic', 401],
  ['a token where none is configured', 'Bearer a.b.c', 401],
  ['an unknown scheme', 'Negotiate abc', 401],
])('%s', async (_, header, expected) => {
  expect(await (await identityWith()).outcome(header)).toEqual(expected);
});

test('a burst of requests shares one check, and later ones are answered at once', async () => {
  const { ask } = await identityWith();
  await Promise.all(times(20, () => ask(basic('ann'))));
  expect(ask(basic('ann'))).toEqual(ann);
  expect(await ask(basic('ann'), { ip: '192.0.2.2' })).toEqual(ann);
  expect(verifyPassword).toHaveBeenCalledOnce();
});

test.each([
  ['a new password', ({ users }) => users.update({ name: 'ann' }, { password: 'new' }), 401],
  ['the same password set again', ({ users }) => users.update({ name: 'ann' }, { password }), ann],
  ['deleting', ({ users }) => users.delete({ name: 'ann' }), 401],
  ['disabling', ({ users }) => users.update({ name: 'ann' }, { enabled: false }), anonymous],
  ['leaving a group', ({ users }) => users.leave({ name: 'ann' }, { name: 'staff' }), { ...ann, roles: [] }],
  [
    'enabling a group',
    ({ groups }) => groups.update({ name: 'former' }, { enabled: true }),
    { ...ann, roles: ['staff', 'former'] },
  ],
])('%s holds for the next request', async (_, change, expected) => {
  const { outcome, edit } = await identityWith();
  await outcome(basic('ann'));
  await edit(change);
  expect(await outcome(basic('ann'))).toEqual(expected);
});

test('a password that was just refused works as soon as it is set', async () => {
  const { outcome, edit } = await identityWith();
  expect(await outcome(basic('ann', 'new'))).toBe(401);
  await edit(({ users }) => users.update({ name: 'ann' }, { password: 'new' }));
  expect(await outcome(basic('ann', 'new'))).toEqual(ann);
});

test.each(['ann', 'nobody', 'keyless'])(
  'each guess for %s costs one hash, and the eleventh is a 429',
  async (user) => {
    const { outcome } = await identityWith();
    const statuses = [];
    for (let n = 0; n < 11; n++) statuses.push(await outcome(basic(user, `guess ${n}`)));
    expect(statuses).toEqual([...times(10, () => 401), 429]);
    expect(verifyPassword).toHaveBeenCalledTimes(11);
  },
);

test('a client that repeats one outdated password is not throttled', async () => {
  const { outcome } = await identityWith();
  for (let n = 0; n < 30; n++) expect(await outcome(basic('ann', 'old'))).toBe(401);
});

test('the right password works after guessing, even from the same address', async () => {
  const { outcome } = await identityWith();
  expect(await Promise.all(times(12, (n) => outcome(basic('ann', `guess ${n}`))))).toContain(429);
  expect(await outcome(basic('ann'))).toEqual(ann);
});

test.each([
  ['the user under attack, from elsewhere', 'ann', '192.0.2.9'],
  ["another user, from the guesser's address", 'zoë', '192.0.2.1'],
])('%s goes ahead of the waiting guesses', async (_, user, ip) => {
  const { outcome } = await identityWith();
  let answered = 0;
  const guesses = times(9, (n) => outcome(basic('ann', `guess ${n}`)).then(() => answered++));
  expect(await outcome(basic(user), { ip })).toMatchObject({ user });
  expect(answered).toBeLessThan(4);
  await Promise.all(guesses);
});

test("a guesser's address gets no answer from the cache of another", async () => {
  const { outcome } = await identityWith();
  await outcome(basic('ann'), { ip: '2001:db8:1::1' });
  await outcome(basic('zoë', 'guess'), { ip: '2001:db8:2::1' });
  await outcome(basic('ann'), { ip: '2001:db8:2::2' });
  expect(verifyPassword).toHaveBeenCalledTimes(3);
});

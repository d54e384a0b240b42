import pino from 'pino';
import { onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { createIdentity } from '../../src/identity/authenticate.js';
import { hashPassword } from '../../src/store/passwords.js';
import { UpstreamPool } from '../../src/upstream/pool.js';
import { open } from '../store/support.js';

export const password = 'pass:wörd';
const passwordHash = await hashPassword(password);

export const basic = (user, secret = password, encoding = 'utf8') =>
  `Basic ${Buffer.from(`${user}:${secret}`, encoding).toString('base64')}`;

/** `settings` are variables without their prefix. */
export async function identityWith(settings = {}, upstream = undefined) {
  const store = await open();
  const edit = (change) => store.write('tester', change);
  await edit(async ({ groups, users }) => {
    await groups.insert({ name: 'staff' });
    await groups.insert({ name: 'former', enabled: false });
    await users.insert({ name: 'ann', passwordHash, groups: [{ name: 'staff' }, { name: 'former' }] });
    await users.insert({ name: 'root', passwordHash, admin: true });
    await users.insert({ name: 'gone', passwordHash, admin: true, enabled: false });
    await users.insert({ name: 'zoë', passwordHash });
    await users.insert({ name: 'keyless' });
  });
  const env = Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [`FENCELINE_${name}`, value]),
  );
  const log = { info: vi.fn(), warn: vi.fn() };
  const { authenticate } = createIdentity({ store, settings: loadConfig({ env }), upstream, log });
  const ask = (authorization, more = {}) =>
    authenticate({
      ip: '192.0.2.1',
      trustedPeer: false,
      ...more,
      headers: { authorization, ...more.headers },
    });

  /** The principal, or the status of the refusal. */
  async function outcome(...args) {
    try {
      return await ask(...args);
    } catch (error) {
      if (error.name !== 'LoginError') throw error;
      return error.status;
    }
  }
  return { store, authenticate, ask, outcome, edit, log };
}

export function poolFor(url) {
  const log = pino({ level: 'silent' });
  const pool = new UpstreamPool({
    log,
    timeout: 60_000,
    connections: 8,
    queue: 8,
    healthInterval: 3_600_000,
  });
  pool.setUrls([url]);
  onTestFinished(() => pool.close());
  return pool;
}

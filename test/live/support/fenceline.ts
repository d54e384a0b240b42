import { afterAll, beforeAll } from 'vitest';
import { startFenceline } from '../../../src/cli/app.js';
import { loadConfig } from '../../../src/config/load.js';
import type { RuleContent } from '../../../src/policy/model.js';
import type { Transaction } from '../../../src/store/model.js';
import { call, type CallOptions } from './call.js';
import { account, basic } from './environment.js';
import { type GeoServerOptions, useGeoServer } from './geoserver.js';

/** The password of `admin`, and of every user that `addUser` makes. */
export const password = 'test-password';

export interface LiveOptions extends GeoServerOptions {
  /** `ogc`, the default, gives Fenceline no account at GeoServer. */
  readonly catalog?: 'ogc' | 'rest';
  /** Further `FENCELINE_*` settings. */
  readonly env?: Record<string, string>;
}

/** A Fenceline with an empty store, in front of GeoServer or its recording. Pass `import.meta.url`. */
export function useLive(testFileUrl: string, { catalog = 'ogc', env, ...upstream }: LiveOptions = {}) {
  const geoserver = useGeoServer(testFileUrl, upstream);
  let app: Awaited<ReturnType<typeof startFenceline>>;

  beforeAll(async () => {
    const login = { FENCELINE_UPSTREAM_USER: account.user, FENCELINE_UPSTREAM_PASSWORD: account.password };
    const settings = {
      FENCELINE_UPSTREAM: geoserver.url,
      FENCELINE_PORT: '0',
      FENCELINE_ADMIN_PORT: '0',
      FENCELINE_ADMIN_PASSWORD: password,
      FENCELINE_DATABASE: ':memory:',
      FENCELINE_CATALOG_REFRESH: '1h',
      FENCELINE_LOG_LEVEL: process.env.FENCELINE_LOG_LEVEL ?? 'silent',
      FENCELINE_AUDIT: 'off',
      ...(catalog === 'rest' && login),
      ...env,
    };
    app = await startFenceline(loadConfig({ env: settings }));
    await app.catalogs.started;
    if (!app.catalogs.current()) throw new Error(`No catalog: ${app.catalogs.status().error}`);
  });
  afterAll(() => app?.close());

  const write = <T>(edit: (tx: Transaction) => Promise<T>) => app.store.write('test', edit);
  const withLogin = (user: string | undefined, options: CallOptions) => ({
    ...options,
    headers: { authorization: user && basic(user, password), ...options.headers },
  });

  return {
    geoserver,
    direct: geoserver.direct,
    get app() {
      return app;
    },
    /** The proxy's base, which ends in `/geoserver`. */
    get url() {
      return `${app.proxyUrl}/geoserver`;
    },
    /** Asks the proxy, at a path below `/geoserver` or a whole URL; anonymously without `as`. */
    fetch: (path: string, { as, ...options }: CallOptions & { as?: string } = {}) =>
      call(`${app.proxyUrl}/geoserver`, path, withLogin(as, options)),
    /** Calls the admin port as `admin`. */
    admin: (path: string, options: CallOptions = {}) => call(app.adminUrl, path, withLogin('admin', options)),
    addUser: (name: string, roles: string[] = []) =>
      write(async (tx) => {
        await addGroups(tx, roles);
        return tx.users.insert({ name, password, groups: roles.map((role) => ({ name: role })) });
      }),
    /** Appends rules, in priority order. */
    addRules: (...rules: RuleContent[]) => write((tx) => appendRules(tx, rules)),
    /** Replaces all rules. */
    setRules: (...rules: RuleContent[]) =>
      write(async (tx) => {
        for (const { id } of [...tx.rules.list()]) await tx.rules.delete(id);
        return appendRules(tx, rules);
      }),
  };
}

async function addGroups(tx: Transaction, names: string[]): Promise<void> {
  for (const name of names) if (!tx.groups.byName(name)) await tx.groups.insert({ name });
}

async function appendRules(tx: Transaction, rules: RuleContent[]) {
  const added = [];
  for (const rule of rules) added.push(await tx.rules.insert(rule, { kind: 'offsetFromBottom', value: 0 }));
  return added;
}

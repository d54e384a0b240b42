import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { buildAdminApp } from '../../src/admin/app.js';
import { anonymous, LoginError } from '../../src/identity/model.js';
import { openStore } from '../../src/store/open.js';
import { basicAuthorization } from '../../src/util/basic-auth.js';
import { parseXml } from '../../src/xml/parse.js';
import { childOf, childrenOf, textOf } from '../../src/xml/tree.js';

export const SA = '/geofence/rest';
export const EM = '/geoserver/rest/geofence';
export const ACL = '/geoserver/rest/security/acl';

export const square = 'SRID=4326;MULTIPOLYGON (((0 0, 0 1, 1 1, 1 0, 0 0)))';

export const basic = (user, password = 'secret') => basicAuthorization(user, password);

/** Everyone's password is `secret`, and only `ann` is no administrator. Real hashing would slow every test. */
function authenticate({ headers }) {
  if (!headers.authorization) return anonymous;
  const [user, password] = Buffer.from(headers.authorization.slice(6), 'base64').toString().split(':');
  if (password !== 'secret') throw new LoginError(401, 'Wrong user name or password');
  return { user, roles: user === 'ann' ? ['STAFF'] : ['ROLE_ADMINISTRATOR'], method: 'basic' };
}

const credentialsOf = ({ headers }) => ({ headers, trustedPeer: false });

const emptyStore = () => openStore({ database: ':memory:', secret: 'test' });

export async function startAdmin(options = {}, build = buildAdminApp) {
  const store = await emptyStore();
  const app = await build({ store, authenticate, credentialsOf, ...options });
  return { ...clientOf(app, store), close: () => app.close().then(() => store.close()) };
}

function clientOf(app, store) {
  /** A string or buffer goes as it is, labelled XML; anything else as JSON. */
  async function send(method, url, body?, headers = {}) {
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    const type = body === undefined ? {} : { 'content-type': isRaw ? 'text/xml' : 'application/json' };
    const all = Object.entries({ authorization: basic('admin'), ...type, ...headers }).filter(
      ([, value]) => value !== null,
    );
    const response = await app.inject({
      method,
      url,
      headers: Object.fromEntries(all),
      payload: isRaw ? body : JSON.stringify(body),
    });
    return {
      status: response.statusCode,
      headers: response.headers,
      text: response.body,
      get json() {
        return JSON.parse(response.body);
      },
      get xml() {
        return parseXml(response.body);
      },
    };
  }

  async function create(url, body) {
    const { status, text } = await send('POST', url, body);
    if (status !== 201) throw new Error(`${status} ${text}`);
    return Number(text);
  }

  return {
    app,
    store,
    send,
    create,
    get: (url, headers?) => send('GET', url, undefined, headers),
    post: (url, body, headers?) => send('POST', url, body, headers),
    put: (url, body?, headers?) => send('PUT', url, body, headers),
    delete: (url, headers?) => send('DELETE', url, undefined, headers),
    addRule: (rule) => create(`${EM}/rules`, { Rule: { access: 'ALLOW', ...rule } }),
    rules: () => [...store.snapshot.policy.rules],
    /** Such as `1:a 2:b`: each rule's priority and layer. */
    order: () => [...store.snapshot.policy.rules].map((rule) => `${rule.priority}:${rule.layer}`).join(' '),
  };
}

/** An empty store for each test. They share the app, which is slow to build and keeps all its state in the store. */
export function useAdmin(options = {}) {
  const admin = {} as ReturnType<typeof clientOf>;
  const currentStore = new Proxy(admin, {
    get: ({ store }, key) => (typeof store[key] === 'function' ? store[key].bind(store) : store[key]),
  });
  let app;
  beforeAll(async () => {
    app = await buildAdminApp({ store: currentStore, authenticate, credentialsOf, ...options });
  });
  afterAll(() => app?.close());
  beforeEach(async () => void Object.assign(admin, clientOf(app, await emptyStore())));
  afterEach(() => admin.store.close());
  return admin;
}

export const at = (element, ...path) => textOf(childOf(element, ...path));

/** One field of each item of a list. */
export const column = (list, ...path) => childrenOf(list).map((item) => at(item, ...path));

/** Without the declaration and the line breaks. */
export const flat = (xml) => xml.replace(/^<\?xml.*?\?>|\n/g, '');

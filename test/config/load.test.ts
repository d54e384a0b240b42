import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { unknownVariables } from '../../src/config/unknown-variables.js';

const folder = mkdtempSync(join(tmpdir(), 'fenceline-config-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fromFile(content, env = {}) {
  const file = join(folder, 'fenceline.yaml');
  writeFileSync(file, content);
  return loadConfig({ file, env });
}

test('has the documented defaults', () => {
  expect(fromFile('# nothing yet\n')).toMatchObject({
    upstream: [],
    forwardAs: 'anonymous',
    host: '127.0.0.1',
    port: 8000,
    adminPort: 8001,
    database: './fenceline.db',
    trustedProxies: [],
    instance: 'default-gs',
    reportOnly: false,
  });
});

test('a variable wins over the file, unless it is empty', () => {
  const config = fromFile('port: 1\nadminPort: 2', { FENCELINE_PORT: '3\r', FENCELINE_ADMIN_PORT: '' });
  expect(config).toMatchObject({ port: 3, adminPort: 2 });
});

const clean =
  'upstream: [http://a/geoserver, http://b/geoserver]\nforwardAs: header\ninstance: città\nadminPassword: 0123\n';

test.each([
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
  ['CR alone', `# comment\n${clean}`.replaceAll('\n', '\r')],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  [
    'other spellings',
    'Upstream: " http://a/geoserver/ , http://b/geoserver,"\nforward_as: HEADER\nINSTANCE: città \nadmin-password: "0123"',
  ],
])('a file with %s reads like a clean one', (_kind, content) => {
  expect(fromFile(content)).toEqual(fromFile(clean));
  expect(fromFile(content)).toMatchObject({ instance: 'città', adminPassword: '0123' });
});

test('a path in the file is relative to the file', () => {
  expect(fromFile('database: data/f.db\nseed: rules.yaml')).toMatchObject({
    database: join(folder, 'data/f.db'),
    seed: join(folder, 'rules.yaml'),
  });
});

test.each([
  ['30', 30_000],
  ['1.5 s', 1_500],
  ['250ms', 250],
  ['2M', 120_000],
])('the duration %s is %i ms', (FENCELINE_UPSTREAM_TIMEOUT, milliseconds) => {
  expect(loadConfig({ env: { FENCELINE_UPSTREAM_TIMEOUT } }).upstreamTimeout).toBe(milliseconds);
});

test.each([
  ['FENCELINE_PORT', '80000', 'FENCELINE_PORT (port): expected a whole number, from 0 to 65535'],
  ['FENCELINE_PORT', '8001', 'FENCELINE_ADMIN_PORT (adminPort): must differ from port'],
  ['FENCELINE_UPSTREAM', 'gs:8080/geoserver', 'FENCELINE_UPSTREAM (upstream): expected an http'],
  ['FENCELINE_UPSTREAM_USER', 'admin', 'FENCELINE_UPSTREAM_PASSWORD (upstreamPassword): needed together'],
  ['FENCELINE_UPSTREAM_TIMEOUT', '0', 'above zero'],
  ['FENCELINE_FORWARD_AS', 'root', 'one of anonymous, service, header, caller'],
  ['FENCELINE_TRUSTED_PROXIES', '10.0.0.0/33', 'FENCELINE_TRUSTED_PROXIES'],
  ['FENCELINE_DATABASE', 'mysql://db/fenceline', 'a file path or a postgres:// URL'],
  ['FENCELINE_PASS_PARAMETERS', 'viewparams,sld_body', 'never passed on unread'],
  ['FENCELINE_PASS_HEADERS', 'X-Forwarded-Host', 'never passed on'],
])('%s=%s stops the start', (variable, value, message) => {
  expect(() => loadConfig({ env: { [variable]: value } })).toThrow(message);
});

test.each([
  ['prot: 80', '"prot" is not a setting'],
  ['adminPort: 1\nadmin_port: 2', 'adminPort is set twice'],
  ['port: [1, 2]', 'FENCELINE_PORT (port): expected a single value'],
  ['corsOrigins: "*"\ncorsCredentials: yes', 'FENCELINE_CORS_CREDENTIALS'],
  ['- port', 'expected lines of "setting: value"'],
  [Buffer.from('instance: città', 'latin1'), 'not UTF-8'],
])('the file %j stops the start', (content, message) => {
  expect(() => fromFile(content)).toThrow(message);
});

test('no message repeats a secret', () => {
  const notQuoted = expect.objectContaining({ message: expect.not.stringContaining('hunter2') });
  expect(() => fromFile('adminPassword: hunter2: x\n')).toThrow(notQuoted);
  expect(() => fromFile('upstream: http://admin:hunter2@gs/geoserver')).toThrow(notQuoted);
});

test('finds misspelt variables', () => {
  expect(unknownVariables({ FENCELINE_UPSTRAEM: 'x', FENCELINE_PORT: '1', HOME: '/' })).toEqual([
    'FENCELINE_UPSTRAEM',
  ]);
});

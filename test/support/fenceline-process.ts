import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { request } from 'undici';
import { basicAuthorization } from '../../src/util/basic-auth.js';

const cli = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
export const password = 'test-password';

export const basic = (user, secret = password) => basicAuthorization(user, secret);

/** The environment without the settings of whoever runs the tests. */
export function cleanEnvironment(settings = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('FENCELINE_'));
  return { ...Object.fromEntries(inherited), ...settings };
}

export const testSettings = {
  FENCELINE_PORT: '0',
  FENCELINE_ADMIN_PORT: '0',
  FENCELINE_ADMIN_PASSWORD: password,
  FENCELINE_UPSTREAM_USER: 'reader',
  FENCELINE_UPSTREAM_PASSWORD: 'reader-password',
};

/** The built `fenceline serve` in a process of its own. */
export async function serveProcess(settings, args = ['serve'], program = cli) {
  const child = spawn(process.execPath, [program, ...args], {
    env: cleanEnvironment({ ...testSettings, ...settings }),
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (chunk) => (output[stream] = (output[stream] + chunk).slice(-100_000)));
  }
  const exited = once(child, 'close').then(([code]) => code);
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  void exited.then(() => process.off('exit', kill));

  const { proxy, admin } = await new Promise((resolve, reject) => {
    child.stderr.on('data', function watch() {
      const line = /^.*Fenceline is listening.*\n/m.exec(output.stderr);
      if (!line) return;
      child.stderr.off('data', watch);
      resolve(JSON.parse(line[0]));
    });
    void exited.then((code) => reject(new Error(`fenceline ended with ${code}: ${output.stderr}`)));
  });
  return {
    child,
    output,
    proxyUrl: new URL(proxy).origin,
    adminUrl: admin,
    ...adminClient(admin),
    stop: () => (child.kill('SIGTERM'), exited),
  };
}

export function adminClient(adminUrl) {
  async function admin(method, path, json = undefined) {
    const { statusCode, body } = await request(adminUrl + path, {
      method,
      headers: { authorization: basic('admin'), ...(json && { 'content-type': 'application/json' }) },
      body: json && JSON.stringify(json),
    });
    const text = await body.text();
    if (statusCode >= 300) {
      throw Object.assign(new Error(`${method} ${path}: ${statusCode} ${text}`), { status: statusCode });
    }
    return text;
  }
  return {
    admin,
    /** Returns the rule's id. */
    addRule: (Rule) => admin('POST', '/rest/geofence/rules', { Rule }),
    deleteRule: (id) => admin('DELETE', `/rest/geofence/rules/id/${id}`),
    /** In priority order, from `firstPriority`. */
    addRules(rules, firstPriority = 1) {
      const insert = (rule, index) => ({
        '@service': 'rules',
        '@type': 'insert',
        Rule: { priority: firstPriority + index, ...rule },
      });
      return admin('POST', '/rest/geofence/batch/exec', { Batch: { operations: rules.map(insert) } });
    },
    async addUser(name, roles = []) {
      for (const role of roles) {
        await admin('POST', '/geofence/rest/groups', { name: role }).catch((error) => {
          if (error.status !== 409) throw error;
        });
      }
      await admin('POST', '/geofence/rest/users', {
        name,
        password,
        groups: roles.map((role) => ({ name: role })),
      });
    },
  };
}

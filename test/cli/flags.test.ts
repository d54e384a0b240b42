import { afterEach, expect, test, vi } from 'vitest';
import { checkCommand, demoCommand, startCommand } from '../../src/cli/commands.js';
import { proxyWith, upstreamWith } from '../proxy/support.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

/** Runs a command in this process, and returns what it printed. */
async function run(command, args, env = {}) {
  for (const [name, value] of Object.entries({ FENCELINE_DATABASE: ':memory:', ...env })) {
    vi.stubEnv(name, value);
  }
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await command().parseAsync(args, { from: 'user' });
  return log.mock.calls.join('\n');
}

test.each([
  [{ FENCELINE_UPSTREM: 'http://gs/geoserver' }, 'Did you mean FENCELINE_UPSTREAM?'],
  [{ npm_config_upstream: 'http://gs/geoserver' }, 'npm start -- --upstream'],
])('with %j, start does not run the demo', async (env, message) => {
  await expect(run(startCommand, ['--port', '0', '--admin-port', '0'], env)).rejects.toThrow(message);
});

test.each([
  ['FENCELINE_PROT', 2, /warning +FENCELINE_PROT .* Did you mean FENCELINE_PORT\?/],
  ['FENCELINE_SERVICE_HOST', 0, /note +FENCELINE_SERVICE_HOST is not a setting/],
])('with %s set, check ends with %i', async (name, status, line) => {
  expect(await run(checkCommand, ['--offline'], { [name]: '1' })).toMatch(line);
  expect(process.exitCode).toBe(status);
});

test('check takes --upstream over the variable, and says what is wrong with it', async () => {
  const { url, port, stop } = await upstreamWith();
  await stop();
  const output = await run(checkCommand, ['--upstream', url], { FENCELINE_UPSTREAM: 'no URL' });
  expect(output).toContain(`Nothing is listening at 127.0.0.1:${port}`);
});

test('a port that is taken is blamed on its flag, and a misspelt variable is told', async () => {
  const { port } = await upstreamWith();
  const error = vi.spyOn(console, 'error').mockImplementation(() => {});
  const args = ['--port', '0', '--admin-port', String(port)];
  await expect(run(demoCommand, args, { FENCELINE_HSOT: 'x' })).rejects.toThrow(
    /^--admin-port: .*EADDRINUSE/,
  );
  expect(error).toHaveBeenCalledWith(expect.stringContaining('Did you mean FENCELINE_HOST?'));
});

test('the base URL shows anyone the services, at the public URL', async () => {
  const proxy = await proxyWith({ FENCELINE_PUBLIC_URL: 'https://maps.example/gis' });
  const { status, text } = await proxy.fetch('/geoserver');
  expect([status, text]).toEqual([200, expect.stringContaining('href="https://maps.example/gis/wms?')]);
  expect((await proxy.fetch('/geoserver/', { as: 'admin' })).text).toBe(text);
});

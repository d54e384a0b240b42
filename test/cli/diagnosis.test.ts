import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { checkCommand, explainCommand } from '../../src/cli/commands.js';
import { openStore } from '../../src/store/open.js';
import { temporaryFolder, upstreamWith } from '../proxy/support.js';
import { testSettings } from '../support/fenceline-process.js';
import { getMapPath } from '../support/synthetic-geoserver.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function databaseWith(...rules) {
  const database = join(temporaryFolder(), 'f.db');
  const store = await openStore({ database });
  await store.write('test', async (tx) => {
    for (const rule of rules) await tx.rules.insert(rule, { kind: 'offsetFromBottom', value: 0 });
  });
  await store.close();
  return database;
}

async function run(command, args, settings) {
  for (const [name, value] of Object.entries({ ...testSettings, ...settings })) vi.stubEnv(name, value);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await command().parseAsync(args, { from: 'user' });
  return { status: process.exitCode, output: log.mock.calls.join('\n') };
}

const allow = { access: 'ALLOW', roleName: 'B' };

test.each([
  {
    args: ['--roles', 'A, B'],
    status: 0,
    output: /big:layer0: ALLOW[^]*As B: Rule 1 allows it[^]*LAYERS +big:layer0/,
  },
  { args: ['--user', 'ines'], status: 2, output: /big:layer0: DENY[^]*Refused with HTTP 200/ },
  { args: ['--roles', 'B', '--json'], status: 0, output: /"outcome": "served"/ },
])('explain $args ends with $status', async ({ args, status, output }) => {
  const settings = {
    FENCELINE_UPSTREAM: (await upstreamWith()).url,
    FENCELINE_DATABASE: await databaseWith(allow),
  };
  expect(await run(explainCommand, [...args, getMapPath()], settings)).toEqual({
    status,
    output: expect.stringMatching(output),
  });
});

test('explain reads a body that was saved as UTF-16', async () => {
  const file = join(temporaryFolder(), 'request.xml');
  const xml =
    '<GetFeature xmlns="http://www.opengis.net/wfs" service="WFS" version="1.1.0"><Query typeName="big:layer1"/></GetFeature>';
  writeFileSync(file, `\uFEFF<?xml version="1.0" encoding="UTF-16"?>\r\n${xml}`, 'utf16le');
  const settings = {
    FENCELINE_UPSTREAM: (await upstreamWith()).url,
    FENCELINE_DATABASE: await databaseWith(),
  };
  expect((await run(explainCommand, ['--body', file, '/wfs'], settings)).output).toContain(
    'big:layer1: DENY',
  );
});

test.each([
  [['--ip', '10.0.0'], /Invalid ip/],
  [['--date', 'tomorrow'], /Invalid date/],
  [[], /FENCELINE_DATABASE.*no file/],
])('explain %j names the cause', async (args, message) => {
  const settings = { FENCELINE_DATABASE: join(temporaryFolder(), 'absent.db') };
  await expect(run(explainCommand, [...args, '/wms'], settings)).rejects.toThrow(message);
});

test.each([
  { what: 'sound rules', rules: [allow], status: 0, output: /0 errors and 0 warnings, with 1 rule/ },
  { what: 'a lone LIMIT', rules: [{ access: 'LIMIT' }], status: 2, output: /warning +Rule 1 is a LIMIT/ },
  {
    what: 'a bad setting',
    settings: { FENCELINE_PORT: 'eighty' },
    status: 1,
    output: /error +FENCELINE_PORT/,
  },
  { what: 'report-only mode', settings: { FENCELINE_REPORT_ONLY: 'true' }, status: 2, output: /reportOnly/ },
])('check --offline ends with $status for $what', async ({ rules = [], settings, status, output }) => {
  const database = await databaseWith(...rules);
  expect(await run(checkCommand, ['--offline'], { FENCELINE_DATABASE: database, ...settings })).toEqual({
    status,
    output: expect.stringMatching(output),
  });
});

test.each([
  {
    what: 'fails',
    refuses: /./,
    status: 500,
    finding: { code: 'upstream', message: /catalog .* cannot be read/ },
  },
  {
    what: 'lets anonymous requests read nothing',
    refuses: /request=Get(Map|Feature)/,
    status: 401,
    finding: { code: 'upstream-read', message: /0 of the 3 .* \(HTTP 401\)/ },
  },
])('check tells of an upstream that $what, and creates no database', async ({ refuses, status, finding }) => {
  const upstream = await upstreamWith(
    (request, response) => refuses.test(request.url) && response.writeHead(status).end(),
  );
  const database = join(temporaryFolder(), 'absent.db');
  const result = await run(checkCommand, ['--json'], {
    FENCELINE_UPSTREAM: upstream.url,
    FENCELINE_DATABASE: database,
  });
  expect(JSON.parse(result.output).findings).toContainEqual({
    level: 'error',
    code: finding.code,
    message: expect.stringMatching(finding.message),
    ruleIds: [],
  });
  expect([result.status, existsSync(database)]).toEqual([1, false]);
});

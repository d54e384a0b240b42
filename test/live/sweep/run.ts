import { parseArgs } from 'node:util';
import { startFenceline } from '../../../src/cli/app.js';
import { loadConfig } from '../../../src/config/load.js';
import { call } from '../support/call.js';
import { account, basic, realUrl } from '../support/environment.js';
import setUp from '../support/global-setup.js';
import { Recorder } from '../support/recorder.js';
import { Tape } from '../support/tape.js';
import { addingFilter, passingThrough } from './controls.js';
import { detectors } from './detectors.js';
import { Judge, type Ask, type Finding } from './judge.js';
import { limits, rulesOf, type Limit } from './limits.js';
import { readOffers } from './offers.js';
import { describeRequest, runsAlone, type Probe } from './probes/model.js';
import { probesFor, unlistedProbes } from './probes/offered.js';
import { spellingProbes } from './probes/spellings.js';
import { faultsOf, line, reportOf, tally } from './report.js';

const { values: chosen } = parseArgs({
  options: {
    catalog: { type: 'string', default: 'ogc,rest' },
    limit: {
      type: 'string',
      default: Object.keys(limits)
        .filter((name) => name !== 'write')
        .join(),
    },
    match: { type: 'string' },
  },
});
const password = 'sweep-password';
const inFlight = 4;

async function startProxy(upstream: string, catalog: string) {
  const login = { FENCELINE_UPSTREAM_USER: account.user, FENCELINE_UPSTREAM_PASSWORD: account.password };
  const env = {
    FENCELINE_UPSTREAM: upstream,
    FENCELINE_PORT: '0',
    FENCELINE_ADMIN_PORT: '0',
    FENCELINE_ADMIN_PASSWORD: password,
    FENCELINE_DATABASE: ':memory:',
    FENCELINE_CATALOG_REFRESH: '1h',
    FENCELINE_LOG_LEVEL: process.env.FENCELINE_LOG_LEVEL ?? 'silent',
    FENCELINE_AUDIT: 'off',
    ...(catalog === 'rest' && login),
  };
  const app = await startFenceline(loadConfig({ env }));
  await app.catalogs.started;
  await app.store.write('sweep', async (tx) => {
    for (const limit of Object.values(limits)) {
      await tx.groups.insert({ name: limit.name });
      await tx.users.insert({ name: limit.name, password, groups: [{ name: limit.name }] });
      for (const rule of rulesOf(limit)) await tx.rules.insert(rule, { kind: 'offsetFromBottom', value: 0 });
    }
  });
  return app;
}

async function sweep(
  judge: Judge,
  probes: readonly Probe[],
  held: readonly Limit[],
  ask: Ask,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  const casesOf = (alone: boolean) =>
    probes
      .filter((probe) => runsAlone(probe) === alone)
      .flatMap((probe) => held.map((limit) => ({ probe, limit })))
      .values();
  async function work(cases: ReturnType<typeof casesOf>): Promise<void> {
    for (const { probe, limit } of cases) {
      const finding = await judge.examine(probe, limit, ask).catch((error) => brokenOff(probe, limit, error));
      findings.push(finding);
    }
  }
  const reads = casesOf(false);
  await Promise.all(Array.from({ length: inFlight }, () => work(reads)));
  await work(casesOf(true));
  return findings;
}

function brokenOff(probe: Probe, limit: Limit, error: Error): Finding {
  const lost = [`no readable answer: ${error.message}`];
  return { probe, limit, requests: 1, leaks: [], lost, isPermitted: false, hasTwin: false, isOverlay: false };
}

async function sweepFenceline(
  judge: Judge,
  probes: readonly Probe[],
  upstream: string,
  catalog: string,
): Promise<boolean> {
  const app = await startProxy(upstream, catalog);
  const ask: Ask = (request, { name }) =>
    call(`${app.proxyUrl}/geoserver`, request.path, {
      ...request,
      headers: { authorization: basic(name, password), ...request.headers },
    });
  const findings = await sweep(
    judge,
    probes,
    chosen.limit.split(',').map((name) => limits[name]),
    ask,
  ).finally(() => app.close());
  console.log(`\nFenceline, with the catalog read over ${catalog.toUpperCase()}\n${reportOf(findings)}`);
  return findings.every((finding) => faultsOf(finding).length === 0);
}

async function sweepControls(judge: Judge, probes: readonly Probe[], geoserver: string): Promise<boolean> {
  const firedBy = async (ask: Ask, sample: readonly Probe[]) => {
    const findings = await sweep(judge, sample, [limits.combined], ask);
    return new Map(tally(findings.flatMap(({ leaks }) => leaks.map(({ detector }) => detector))));
  };
  const reads = probes.filter(({ writes }) => !writes);
  const plain = await firedBy(passingThrough(geoserver), reads);
  const filtering = await firedBy(
    addingFilter(geoserver),
    reads.filter(({ request }) => request.params?.typeName === 'demo:wells'),
  );
  const lines = detectors.map((detector) => line(plain.get(detector) ?? 0, detector));
  console.log(`\nA plain pass-through proxy\n${lines.join('\n')}`);
  console.log(
    `\nA proxy that only adds the rule's filter\n${line(filtering.get('rule text') ?? 0, 'rule text')}`,
  );
  return detectors.every((detector) => (detector === 'rule text' ? filtering : plain).has(detector));
}

const tearDown = await setUp();
if (!realUrl()) {
  throw new Error('The sweep needs GEOSERVER_HOME or GEOSERVER_URL: see docs/contributing/testing.md');
}
// With a tape that keeps nothing, the recorder is a plain pass-through proxy.
const passThrough = new Recorder({ tape: Object.assign(new Tape(), { record() {} }), target: realUrl() });
await passThrough.start();
try {
  const offers = await readOffers(passThrough.url);
  const probes = [...offers.flatMap(probesFor), ...unlistedProbes, ...spellingProbes].filter(({ request }) =>
    new RegExp(chosen.match ?? '').test(describeRequest(request)),
  );
  console.log(
    `${probes.length} requests, for ${offers.length} operations in GeoServer's capabilities, as: ${chosen.limit}`,
  );
  const judge = new Judge(passThrough);
  const passed = [];
  for (const catalog of chosen.catalog.split(',')) {
    passed.push(await sweepFenceline(judge, probes, passThrough.url, catalog));
  }
  if (chosen.match === undefined) passed.push(await sweepControls(judge, probes, passThrough.url));
  process.exitCode = passed.every(Boolean) ? 0 : 1;
} finally {
  await passThrough.stop();
  await tearDown();
}

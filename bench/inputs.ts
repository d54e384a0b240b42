import { call } from '../test/live/support/call.js';
import {
  featuresWhere,
  gmlCircle,
  listOf,
  mapOfLayers,
  mapWhere,
  xmlEquals,
  xmlFilter,
  xmlIntersects,
} from '../test/support/large-inputs.js';
import { circle } from '../test/support/shapes.js';
import { getMapPath } from '../test/support/synthetic-geoserver.js';
import { alternate, figure, report, timed } from './support/measure.js';
import { roundArea } from './support/workload.js';

/** Room for garbage collection and caches. Quadratic work would give 100. */
const allowedGrowth = 20;

/** The smaller size, and a request of a size. `run` changes its text, so that no cache can answer. */
const kinds = {
  'bytes of a URL': [
    12_000,
    (size, run) => ({ path: `${getMapPath()}&cql_filter=zone+IN+(${run}${',10'.repeat(size / 3)})` }),
  ],
  'conditions in XML': [
    10_000,
    (size, run) => xmlFilter(`<fes:Or>${listOf(size, (index) => xmlEquals(run + index))}</fes:Or>`),
  ],
  'conditions in ECQL': [
    10_000,
    (size, run) => mapWhere(listOf(size, (index) => `zone=${run + index}`, ' OR ')),
  ],
  'feature ids': [
    10_000,
    (size, run) => featuresWhere(`&featureId=${listOf(size, (index) => `layer0.${run + index}`, ',')}`),
  ],
  'vertices in WKT': [
    50_000,
    (size, run) => mapWhere(`INTERSECTS(geom, ${circle([10, 45], 4, size + run)})`),
  ],
  'vertices in GML': [50_000, (size, run) => xmlFilter(xmlIntersects(gmlCircle(size + run)))],
  'layers in a map': [50, mapOfLayers],
};

/** What one request of a limited caller costs at a size, and at ten times that size. */
export async function inputs(rig, { rounds }) {
  const fenceline = await rig.fenceline((await rig.server('upstream', 500)).url);
  await fenceline.addRules([
    { access: 'LIMIT', limits: { allowedArea: roundArea(100) } },
    { access: 'ALLOW' },
  ]);

  async function send({ path, ...options }) {
    const { status, contentType, text } = await call(fenceline.proxyUrl, path, options);
    if (status !== 200 || !/png|gml/.test(contentType)) throw new Error(`Refused: ${text.slice(0, 500)}`);
  }
  for (const [what, [size, requestOf]] of Object.entries(kinds)) {
    await compare(what, size, rounds, requestOf, send);
  }

  await compare(
    'vertices of an area: write it, and use it',
    20_000,
    rounds,
    (size, run) => roundArea(size + run),
    async (allowedArea) => {
      const id = await fenceline.addRule({
        priority: 0,
        access: 'LIMIT',
        workspace: 'big',
        limits: { allowedArea },
      });
      await send(featuresWhere('INCLUDE'));
      await fenceline.deleteRule(id);
    },
  );
}

async function compare(what, size, rounds, inputOf, use) {
  const { small, large } = await alternate({ small: size, large: size * 10 }, rounds, async (count, run) => {
    const input = inputOf(count, run);
    return { ms: await timed(() => use(input)) };
  });
  const growth = large.ms / small.ms;
  const result = `${figure(small.ms)} and ${figure(large.ms)} ms, ${figure(growth)} ×`;
  report(`${figure(size)} and ${figure(size * 10)} ${what}`, result, growth <= allowedGrowth);
}

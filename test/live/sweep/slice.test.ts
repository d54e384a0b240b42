import { expect, test } from 'vitest';
import { liveTest } from '../support/index.js';
import { addingFilter, passingThrough } from './controls.js';
import { detectors } from './detectors.js';
import type { Ask, Finding } from './judge.js';
import { limits } from './limits.js';
import { describeRequest, listing } from './probes/model.js';
import { getTile } from './probes/tiles.js';
import { getCoverage } from './probes/wcs.js';
import { getFeature, selfJoin } from './probes/wfs.js';
import { getFeatureInfo, getMap, inside } from './probes/wms.js';
import { faultsOf } from './report.js';
import { useJudge } from './support.js';

// A few of the requests of `npm run sweep`: enough to set off every detector, and each that has found a fault.

const { live, examine } = useJudge(import.meta.url);
const parcels = 'demo:parcels';
const probes = [
  getMap(parcels),
  getMap(parcels, { format: 'rss' }),
  getMap(parcels, { format: 'application/vnd.google-earth.kmz;mode=networklink' }),
  ...['image/png', 'image/svg', 'rss'].map((format) => getMap('demo:utilities', { format })),
  getTile('WMTS', parcels),
  getFeatureInfo('demo:region', inside),
  getFeature(parcels, { sortBy: 'tag', count: 2, startIndex: 0 }),
  getFeature(parcels, { outputFormat: 'SHAPE-ZIP' }),
  getFeature(parcels, { sortBy: 'owner' }),
  getFeature(parcels, { cql_filter: `tag <> 'x'`, resultType: 'hits' }),
  selfJoin('GML2'),
  { request: { path: '/wms', params: { request: 'GetCapabilities', namespace: 'other' } } },
  getCoverage('demo:dem', '2.0.1', 'image/tiff'),
  listing({ path: '/demo/parcels/wms', params: { request: 'GetCapabilities' } }),
];

test.each(probes.map((probe) => [describeRequest(probe.request), probe] as const))('%s', async (_, probe) => {
  for (const limit of Object.values(limits)) {
    expect(faultsOf(await examine(probe, limit)), limit.name).toEqual([]);
  }
});

async function firedBy(ask: Ask) {
  const findings: Finding[] = [];
  for (const probe of probes) findings.push(await examine(probe, limits.combined, ask));
  return new Set(findings.flatMap(({ leaks }) => leaks.map(({ detector }) => detector)));
}

test("a pass-through proxy sets off every detector but that of a rule's text", async () => {
  expect(await firedBy(passingThrough(live.geoserver.url))).toEqual(
    new Set(detectors.filter((name) => name !== 'rule text')),
  );
});

test("a proxy that only adds the rule's filter gives its text away", async () => {
  expect(await firedBy(addingFilter(live.geoserver.url))).toContain('rule text');
});

liveTest('feeds that are asked for at the same time hold their own rows only', async () => {
  async function layersInFeedsOf(layer: string) {
    const { path, params } = getMap(`demo:${layer}`, { format: 'rss' }).request;
    const texts = [];
    for (let round = 0; round < 40; round++) {
      texts.push((await live.fetch(path, { params, as: 'plain' })).text);
    }
    return [...new Set(texts.join().match(/(?<=ROWMARK_demo_)[a-z]+/g))];
  }
  const layers = ['parcels', 'wells', 'roads', 'trees'];
  expect(await Promise.all(layers.map(layersInFeedsOf))).toEqual(layers.map((layer) => [layer]));
});

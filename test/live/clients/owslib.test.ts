import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { boxes, liveTest, password, python } from '../support/index.js';
import { across, wmts } from '../tiles/support.js';
import { versions } from '../wfs/support.js';
import { beside, columnsSeen, layersSeen, parcelsSeen, spotsIn, spotsSeen, useClients } from './support.js';

const { live, run, pathOf } = useClients(import.meta.url);
const owslibTest = (name: string, body) => liveTest(`OWSLib ${name}`, body, { needs: ['python:owslib'] });
const owslib = async (task: string, version = '') =>
  JSON.parse(
    (await run(python, [beside('use_owslib.py'), task, version, live.url, 'clip', password])).stdout,
  );
const features = { layers: layersSeen.slice(2), ids: parcelsSeen, columns: columnsSeen };

for (const version of ['1.1.1', '1.3.0']) {
  owslibTest(`lists, draws and identifies in WMS ${version}`, async () => {
    expect(await owslib('wms', version)).toEqual({
      layers: layersSeen,
      extent: boxes.field,
      ids: ['parcels.1'],
      columns: columnsSeen,
    });
    expect(await spotsIn(pathOf('owslib-wms.png'))).toEqual(spotsSeen.map);
  });
}

owslibTest('lists and fetches tiles', async () => {
  expect(await owslib('wmts')).toEqual({ layers: layersSeen });
  const [path, options] = wmts('demo:parcels', across);
  expect(readFileSync(pathOf('owslib-tile.png'))).toEqual(
    (await live.fetch(path, { ...options, as: 'clip' })).body,
  );
});

for (const version of versions) {
  owslibTest(`describes, reads and filters in WFS ${version}`, async () => {
    // In 2.0 OWSLib puts the filter in a parameter that GeoServer ignores too.
    const farms = version === '2.0.0' ? parcelsSeen : ['parcels.1', 'parcels.4', 'parcels.7'];
    expect(await owslib('wfs', version)).toEqual({ ...features, schema: columnsSeen, farms });
  });
}

owslibTest('reads OGC API Features', async () => {
  expect(await owslib('features')).toEqual(features);
});

owslibTest('reads a coverage', async () => {
  expect((await owslib('wcs', '2.0.1')).layers).toEqual(['demo__dem', 'demo__ortho']);
  const valueAt = async (...lonLat: string[]) =>
    (await run('gdallocationinfo', ['-valonly', '-wgs84', 'owslib-dem.tif', ...lonLat])).stdout.trim();
  expect(await valueAt('10.25', '45.75')).toMatch(/^\d/);
  expect(await valueAt('9.85', '45.9')).toMatch(/^(nan)?$/);
});

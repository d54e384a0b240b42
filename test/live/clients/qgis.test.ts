import { mkdtempSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { liveTest, ownerMarker, password, python, rowMarker } from '../support/index.js';
import { versions } from '../wfs/support.js';
import {
  beside,
  columnsSeen,
  editedLayer,
  limitToDistrict,
  ownColumns,
  spotsIn,
  spotsSeen,
  useClients,
  users,
} from './support.js';

const { live, run, pathOf, keyOf, editedRows } = useClients(import.meta.url);
const qgisTest = (name: string, body) => liveTest(`QGIS ${name}`, body, { needs: ['python:qgis'] });

/** Each run has a fresh profile, so that nothing comes from QGIS's cache. */
async function qgis(username: string | undefined, provider: string, source: object, ...steps: string[]) {
  const picture = pathOf(`${expect.getState().currentTestName.replace(/\W+/g, '-')}.png`);
  const job = { provider, source, steps, picture, login: username && { username, password } };
  const variables = { QT_QPA_PLATFORM: 'offscreen', HOME: mkdtempSync(pathOf('home-')) };
  const seen = JSON.parse(
    (await run(python, [beside('use_qgis.py'), JSON.stringify(job)], variables)).stdout,
  );
  return steps.includes('draw') ? { ...seen, spots: await spotsIn(picture) } : seen;
}

const drawn = (spots: string[]) => ({ draw: [], warnings: [], spots });
const parcels = { layers: 'demo:parcels', styles: '', format: 'image/png', crs: 'EPSG:4326' };
const tiles = (query = '') => `${live.url}/gwc/service/wmts?REQUEST=GetCapabilities${query}`;

function expectIdentified([permitted, ...others]) {
  expect([permitted, ...others]).toMatchObject([[{ name: 'Alder Meadow' }], [], []]);
  expect(ownColumns(Object.keys(permitted[0])).sort()).toEqual(columnsSeen.toSorted());
}

function expectTable({ rows, count, farms }) {
  expect([rows.length, count]).toEqual([6, 6]);
  expect(ownColumns(Object.keys(rows[0])).sort()).toEqual(columnsSeen.toSorted());
  expect(farms.sort()).toEqual([1, 4, 7].map((row) => rowMarker('demo:parcels', row)));
}

for (const user of users) {
  qgisTest(`draws and identifies in WMS under ${user}`, async () => {
    const { identify, ...seen } = await qgis(
      user,
      'wms',
      { ...parcels, url: `${live.url}/wms` },
      'draw',
      'identify',
    );
    expect(seen).toEqual(drawn(spotsSeen.map));
    expectIdentified(identify);
  });

  for (const version of versions) {
    qgisTest(`draws, lists and filters in WFS ${version} under ${user}`, async () => {
      const source = {
        url: `${live.url}/wfs`,
        typename: 'demo:parcels',
        version,
        pageSize: '4',
        restrictToRequestBBOX: '1',
      };
      const { table, ...seen } = await qgis(user, 'WFS', source, 'draw', 'table');
      expect(seen).toEqual(drawn(spotsSeen[user]));
      expectTable(table);
    });
  }
}

qgisTest('draws and identifies in WMTS', async () => {
  const source = { ...parcels, url: tiles(), tileMatrixSet: 'EPSG:4326' };
  const { identify, ...seen } = await qgis('intersect', 'wms', source, 'draw', 'identify');
  expect(seen).toEqual(drawn(spotsSeen.map));
  expectIdentified(identify);
});

qgisTest('draws Web Mercator tiles with a key in the URL', async () => {
  const url = tiles(`&authkey=${await keyOf('clip')}`);
  const source = { ...parcels, url, crs: 'EPSG:3857', tileMatrixSet: 'EPSG:900913' };
  expect(await qgis(undefined, 'wms', source, 'draw')).toEqual(drawn(spotsSeen.map));
});

qgisTest('draws a coverage', async () => {
  const source = { url: `${live.url}/wcs`, identifier: 'demo:dem', format: 'GeoTIFF', crs: 'EPSG:4326' };
  expect(await qgis('clip', 'wcs', source, 'draw')).toEqual(drawn(spotsSeen.raster));
});

qgisTest('draws, lists and filters in OGC API Features', async () => {
  const source = { url: `${live.url}/ogc/features/v1`, typename: 'demo:parcels', pageSize: '4' };
  const { table, ...seen } = await qgis('clip', 'OAPIF', source, 'draw', 'table');
  expect(seen).toEqual(drawn(spotsSeen.clip));
  expectTable(table);
});

for (const [user, version] of [
  ['intersect', '1.1.0'],
  ['clip', '1.1.0'],
  ['clip', '1.0.0'],
]) {
  qgisTest(`saves edits in WFS ${version} under ${user}, and shows why one is refused`, async () => {
    await live.geoserver.restore(editedLayer);
    onTestFinished(() => live.geoserver.restore(editedLayer));
    const { edit } = await qgis(
      user,
      'WFS',
      { url: `${live.url}/wfs`, typename: editedLayer, version },
      'edit',
    );
    expect(edit).toEqual({ saved: true, refusal: expect.stringContaining('write filter') });

    const rows = await editedRows();
    for (const row of [
      { tag: "Puits de l'Abbé", at: [10.3, 45.8], owner: ownerMarker(editedLayer, 1) },
      { name: 'Château Well', zone: 1 },
      { zone: 1, at: [10.5, 45.5] },
    ]) {
      expect(rows).toContainEqual(expect.objectContaining(row));
    }
    expect(rows.map(({ name }) => name)).not.toContain('Elm Well');
  });
}

qgisTest('gets the one district that it is cut to', async () => {
  await limitToDistrict(live);
  for (const [provider, path] of [
    ['WFS', 'wfs'],
    ['OAPIF', 'ogc/features/v1'],
  ]) {
    const { tags } = await qgis(
      'team',
      provider,
      { url: `${live.url}/${path}`, typename: 'edit:districts' },
      'tags',
    );
    expect(tags).toEqual({ rows: [rowMarker('edit:districts', 5)], count: 1 });
  }
});

import { expect, onTestFinished } from 'vitest';
import { boundsOf } from '../../../src/geometry/shapes/positions.js';
import { boxes, liveTest, ownerMarker, password, rowMarker } from '../support/index.js';
import { versions } from '../wfs/support.js';
import {
  columnsSeen,
  editedLayer,
  extentSeen,
  layersSeen,
  limitToDistrict,
  ownColumns,
  parcelsSeen,
  rounded,
  spotsIn,
  spotsSeen,
  useClients,
  users,
} from './support.js';

const { live, run, pathOf, keyOf, editedRows } = useClients(import.meta.url);
const gdalTest = (name: string, body) => liveTest(`GDAL ${name}`, body, { needs: ['gdalwarp', 'ogrinfo'] });

/** Any error or warning that GDAL prints fails the test. */
async function gdal(user: string | undefined, program: string, ...args: string[]) {
  const login = user && { GDAL_HTTP_USERPWD: `${user}:${password}` };
  const { stdout, stderr } = await run(program, args, { ...login, GDAL_ENABLE_WMS_CACHE: 'NO' });
  if (stderr) throw new Error(stderr);
  return stdout;
}

async function spotsOf(user: string | undefined, file: string, ...source: string[]) {
  const frame = `-q -overwrite -dstalpha -ot Byte -t_srs EPSG:4326 -ts 400 300 -te ${boxes.everything.join(' ')}`;
  await gdal(user, 'gdalwarp', ...frame.split(' '), ...source, 'warped.tif');
  await gdal(user, 'gdal_translate', '-q', '-a_nodata', 'none', 'warped.tif', file);
  return spotsIn(pathOf(file));
}

async function featuresOf(user: string | undefined, source: string, ...options: string[]) {
  const text = await gdal(
    user,
    'ogr2ogr',
    '-f',
    'GeoJSON',
    '/vsistdout/',
    ...options,
    source,
    'demo:parcels',
  );
  const { features } = JSON.parse(text);
  const geometries = features.map(({ geometry }) => geometry);
  return {
    ids: features.map(({ properties }) => properties.gml_id ?? properties.id),
    columns: ownColumns(Object.keys(features[0].properties)),
    extent: rounded(boundsOf({ type: 'GeometryCollection', geometries })),
  };
}

const featuresSeen = (user: string) => ({ ids: parcelsSeen, columns: columnsSeen, extent: extentSeen[user] });

for (const version of ['1.1.1', '1.3.0']) {
  gdalTest(`lists and draws WMS ${version}`, async () => {
    const listing = await gdal('clip', 'gdalinfo', `WMS:${live.url}/wms?VERSION=${version}`);
    const sources = listing.match(/(?<=_NAME=).*/g).map(decodeURIComponent);
    expect(sources.map((source) => /LAYERS=([^&]+)/.exec(source)[1]).sort()).toEqual(layersSeen);
    const parcels = `${sources.find((source) => source.includes('parcels'))}&FORMAT=image/png&TRANSPARENT=TRUE`;
    expect(await spotsOf('clip', `gdal-wms-${version}.png`, parcels)).toEqual(spotsSeen.map);
  });
}

for (const set of ['EPSG:4326', 'EPSG:900913']) {
  gdalTest(`draws WMTS in ${set}`, async () => {
    const sourceOf = (layer: string) =>
      `WMTS:${live.url}/gwc/service/wmts?request=GetCapabilities,layer=${layer},tilematrixset=${set},zoom_level=8`;
    expect(await spotsOf('intersect', 'gdal-wmts.png', sourceOf('demo:parcels'))).toEqual(spotsSeen.map);
    expect(await spotsOf('intersect', 'gdal-wmts-ortho.png', sourceOf('demo:ortho'))).toEqual(
      spotsSeen.raster,
    );
  });
}

for (const user of users) {
  for (const version of versions) {
    gdalTest(`reads WFS ${version} under ${user}`, async () => {
      const source = `WFS:${live.url}/wfs?VERSION=${version}`;
      expect(await featuresOf(user, source)).toEqual(featuresSeen(user));
      const selected = await featuresOf(
        user,
        source,
        '-where',
        "landuse = 'farm'",
        '-spat',
        '11',
        '45',
        '12',
        '46',
      );
      expect(selected.ids).toEqual(['parcels.4', 'parcels.7']);
      expect(await gdal(user, 'ogrinfo', '-ro', '-so', source, 'demo:parcels')).toContain('Feature Count: 6');
    });
  }

  gdalTest(`pages through WFS under ${user}`, async () => {
    const paging = '--config OGR_WFS_PAGING_ALLOWED ON --config OGR_WFS_PAGE_SIZE 2'.split(' ');
    expect(await featuresOf(user, `WFS:${live.url}/wfs`, ...paging)).toEqual(featuresSeen(user));
    const pages = live.geoserver.seen.filter(({ url, body }) => /startIndex="?[24]/i.test(url + body));
    expect(pages.length).toBeGreaterThanOrEqual(2);
  });

  gdalTest(`pages through OGC API Features under ${user}`, async () => {
    const source = `OAPIF:${live.url}/ogc/features/v1`;
    expect(await featuresOf(user, source, '-oo', 'PAGE_SIZE=2')).toEqual(featuresSeen(user));
    const selected = await featuresOf(
      user,
      source,
      '-where',
      "landuse = 'farm'",
      '-spat',
      '11',
      '45',
      '12',
      '46',
    );
    expect(selected.ids).toEqual(['parcels.4', 'parcels.7']);
  });
}

gdalTest('logs in with a key in the URL', async () => {
  const key = `authkey=${await keyOf('clip')}`;
  for (const source of [`WFS:${live.url}/wfs?${key}`, `OAPIF:${live.url}/ogc/features/v1?${key}`]) {
    expect(await featuresOf(undefined, source)).toEqual(featuresSeen('clip'));
  }
  const tiles = `WMTS:${live.url}/gwc/service/wmts?request=GetCapabilities&${key},layer=demo:parcels,tilematrixset=EPSG:4326,zoom_level=7`;
  expect(await spotsOf(undefined, 'gdal-wmts-key.png', tiles)).toEqual(spotsSeen.map);
});

for (const version of versions) {
  gdalTest(`edits in WFS ${version}`, async () => {
    await live.geoserver.restore(editedLayer);
    onTestFinished(() => live.geoserver.restore(editedLayer));
    const sql = (statement: string) =>
      gdal(
        'intersect',
        'ogrinfo',
        '-update',
        '-dialect',
        'SQLite',
        '-sql',
        statement,
        `WFS:${live.url}/wfs?VERSION=${version}`,
      );
    await sql(`UPDATE "${editedLayer}" SET depth = 7.5 WHERE gml_id = 'springs.1'`);
    await expect(sql(`UPDATE "${editedLayer}" SET zone = 2 WHERE gml_id = 'springs.1'`)).rejects.toThrow(
      /write filter|403/,
    );
    await sql(`INSERT INTO "${editedLayer}" (zone, geom) VALUES (1, MakePoint(10.5, 45.5, 4326))`);
    await sql(`DELETE FROM "${editedLayer}" WHERE gml_id = 'springs.5'`);

    const rows = await editedRows();
    expect(rows).toContainEqual(
      expect.objectContaining({
        depth: 7.5,
        zone: 1,
        owner: ownerMarker(editedLayer, 1),
        at: [10.25, 45.75],
      }),
    );
    expect(rows).toContainEqual(expect.objectContaining({ zone: 1, at: [10.5, 45.5] }));
    expect(rows.map(({ name }) => name)).not.toContain('Elm Well');
  });
}

gdalTest('gets the one district that it is cut to', async () => {
  await limitToDistrict(live);
  const services = versions.map((version) => `WFS:${live.url}/wfs?VERSION=${version}`);
  for (const source of [...services, `OAPIF:${live.url}/ogc/features/v1`]) {
    const text = await gdal('team', 'ogr2ogr', '-f', 'GeoJSON', '/vsistdout/', source, 'edit:districts');
    expect(JSON.parse(text).features).toMatchObject([
      {
        properties: { tag: rowMarker('edit:districts', 5) },
        geometry: { type: expect.stringMatching(/Polygon/) },
      },
    ]);
  }
});

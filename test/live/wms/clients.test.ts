import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { afterAll, beforeAll, expect } from 'vitest';
import { boxes, liveTest, password, useLive } from '../support/index.js';
import { allow, limit, showing } from './support.js';

const live = useLive(import.meta.url);
let directory: string;

beforeAll(async () => {
  directory = await mkdtemp(join(tmpdir(), 'fenceline-'));
  await live.addUser('ann', ['FIELD']);
  const rules = [
    limit('demo:ortho', boxes.field),
    allow('demo:ortho'),
    allow('demo:wells', { ...showing('the_geom', 'tag'), cqlFilterRead: 'zone = 1' }),
  ];
  await live.setRules(...rules.map((rule) => ({ ...rule, roleName: 'FIELD' })));
});
afterAll(() => rm(directory, { recursive: true }));

async function run(program: string, ...args: string[]) {
  const env = {
    ...process.env,
    GDAL_HTTP_USERPWD: `ann:${password}`,
    GDAL_HTTP_AUTH: 'BASIC',
    GDAL_ENABLE_WMS_CACHE: 'NO',
  };
  return (await promisify(execFile)(program, args, { cwd: directory, env })).stdout;
}

/** Reads the ground from 9 to 13 and 44 to 47, and gives the alpha at a point inside the area and one outside. */
async function alphas(source: string) {
  await run(
    'gdalwarp',
    '-q',
    '-overwrite',
    '-t_srs',
    'EPSG:4326',
    '-te',
    '9',
    '44',
    '13',
    '47',
    '-ts',
    '400',
    '300',
    '-dstalpha',
    source,
    'map.tif',
  );
  const { data, info } = await sharp(await readFile(join(directory, 'map.tif')))
    .raw()
    .toBuffer({ resolveWithObject: true });
  return [
    [200, 150],
    [50, 150],
  ].map(([x, y]) => data[(y * 400 + x + 1) * info.channels - 1]);
}

liveTest(
  "GDAL's WMS driver lists and reads what a limited user may see",
  async () => {
    const listing = await run('gdalinfo', `WMS:${live.url}/wms?`);
    expect(
      listing
        .match(/(?<=LAYERS=)[^&]+/g)
        ?.map(decodeURIComponent)
        .sort(),
    ).toEqual(['demo:ortho', 'demo:wells']);
    expect(
      await alphas(
        `WMS:${live.url}/wms?SERVICE=WMS&VERSION=1.1.1&REQUEST=GetMap&LAYERS=demo:ortho&SRS=EPSG:4326&BBOX=9,44,13,47&FORMAT=image/png&TRANSPARENT=TRUE`,
      ),
    ).toEqual([255, 0]);
  },
  { needs: ['gdalinfo', 'gdalwarp'] },
);

liveTest(
  "GDAL's WMTS driver reads what a limited user may see",
  async () => {
    for (const set of ['EPSG:4326', 'EPSG:900913']) {
      expect(
        await alphas(
          `WMTS:${live.url}/gwc/service/wmts?request=GetCapabilities,layer=demo:ortho,tilematrixset=${set},zoom_level=8`,
        ),
      ).toEqual([255, 0]);
    }
  },
  { needs: ['gdalwarp'] },
);

const owslib = `
import json, sys
from owslib.wms import WebMapService
url, login = sys.argv[1], dict(username='ann', password=sys.argv[2])
seen = []
for version in ('1.1.1', '1.3.0'):
    wms = WebMapService(url + '/wms', version=version, **login)
    view = dict(layers=['demo:wells'], srs='EPSG:4326', bbox=(9, 44, 13, 47), size=(400, 300), format='image/png')
    info = wms.getfeatureinfo(query_layers=['demo:wells'], info_format='application/json', xy=(125, 125), **view)
    seen.append([sorted(wms.contents), wms['demo:ortho'].boundingBoxWGS84, wms.getmap(**view).read()[1:4].decode(), list(json.loads(info.read())['features'][0]['properties'])])
print(json.dumps(seen))
`;

liveTest(
  'OWSLib reads capabilities, a map and feature info as a limited user',
  async () => {
    const expected = [['demo:ortho', 'demo:wells'], boxes.field, 'PNG', ['tag']];
    expect(JSON.parse(await run('/usr/bin/python3', '-c', owslib, live.url, password))).toEqual([
      expected,
      expected,
    ]);
  },
  { needs: ['/usr/bin/python3'] },
);

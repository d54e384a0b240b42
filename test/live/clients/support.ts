import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import proj4 from 'proj4';
import sharp from 'sharp';
import { afterAll, beforeAll } from 'vitest';
import { forRole, overHttp } from '../scenarios/support.js';
import { boxes, useLive } from '../support/index.js';
import { allow, limit } from '../support/rules.js';
import { attributeRules } from '../transaction/support.js';
import { middleDistrict } from '../wfs/districts.js';
import { getFeature, hiding } from '../wfs/support.js';

export const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

/** Each is named after its kind of area. Both are kept to `boxes.field` and zones 1 and 2, and never see `owner`. */
export const users = ['intersect', 'clip'] as const;
export const editedLayer = 'edit:springs';
export const layersSeen = ['demo:dem', 'demo:ortho', 'demo:parcels', editedLayer];
export const parcelsSeen = [1, 2, 3, 4, 6, 7].map((row) => `parcels.${row}`);
export const columnsSeen = ['zone', 'tag', 'landuse', 'price', 'irrigated'];
/** Leaves out ids, bounds and `name`, which clients list or not by the version of GML. */
export const ownColumns = (names: string[]) =>
  names.filter((name) => !/^((gml_)?id|name|boundedBy)$/.test(name));
export const extentSeen = { intersect: [9.7, 45.1, 12.5, 46.2], clip: [10, 45.1, 11.7, 46] };

const rulesOf = (spatialFilterType: 'INTERSECT' | 'CLIP') => [
  { ...limit('demo:parcels', boxes.field, spatialFilterType), workspace: undefined, layer: undefined },
  allow('demo:parcels', { ...hiding('demo:parcels', 'owner'), cqlFilterRead: 'zone < 3' }),
  allow('demo:ortho'),
  allow('demo:dem'),
  allow(editedLayer, {
    cqlFilterRead: 'zone < 3',
    cqlFilterWrite: 'zone = 1',
    attributes: attributeRules(editedLayer, { owner: 'NONE' }),
  }),
];

/** Cuts the user `team` to the middle one of the districts, by its rounded outline. */
export async function limitToDistrict(live: ReturnType<typeof useLive>) {
  await live.addUser('team', ['TEAM']);
  await live.addRules(allow('edit:districts', middleDistrict('edit:districts'), 'TEAM'));
}

/** A proxy with the two users, and a folder to run clients in. `CLIENT_OUTPUT` names one that is kept. */
export function useClients(testFileUrl: string, env: Record<string, string> = {}) {
  const live = useLive(testFileUrl, { env });
  const kept = process.env.CLIENT_OUTPUT;
  const folder = kept ?? mkdtempSync(join(tmpdir(), 'fenceline-client-'));
  beforeAll(async () => {
    mkdirSync(folder, { recursive: true });
    await overHttp(live).given(
      { intersect: ['INTERSECT'], clip: ['CLIP'] },
      ...forRole('INTERSECT', ...rulesOf('INTERSECT')),
      ...forRole('CLIP', ...rulesOf('CLIP')),
    );
  });
  afterAll(() => kept ?? rmSync(folder, { recursive: true }));

  return {
    live,
    pathOf: (file: string) => join(folder, file),
    keyOf: async (user: string) => (await live.admin('/api/keys', { json: { user } })).json.key,
    /** With the folder as its home, so that no cache or setting outlives the tests. */
    run: (program: string, args: string[], variables = {}) =>
      promisify(execFile)(program, args, {
        cwd: folder,
        env: { ...process.env, HOME: folder, PYTHONDONTWRITEBYTECODE: '1', ...variables },
        timeout: 110_000,
      }),
    /** What GeoServer itself holds in the edited layer. */
    async editedRows() {
      const { json } = await live.direct('/wfs', getFeature(editedLayer, { outputFormat: 'json' }));
      return json.features.map(({ properties, geometry }) => ({ ...properties, at: geometry.coordinates }));
    },
  };
}

/** Each lies well within a parcel. */
const spots = {
  permitted: [10.25, 45.75],
  'filtered out': [11.9, 45.25],
  'past the edge': [9.85, 45.9],
  outside: [11.3, 46.5],
};

/** Maps are always cut at the edge of the area, and features under CLIP alone. */
export const spotsSeen = {
  map: ['permitted'],
  raster: ['permitted', 'filtered out'],
  intersect: ['permitted', 'past the edge'],
  clip: ['permitted'],
};

/** The spots that are painted in a picture of `boxes.everything`. */
export async function spotsIn(picture: string | Buffer, crs = 'EPSG:4326') {
  const { data, info } = await sharp(picture).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const { forward } = proj4('EPSG:4326', crs);
  const [west, south, east, north] = [0, 2].flatMap((at) => forward(boxes.everything.slice(at, at + 2)));
  return Object.keys(spots).filter((name) => {
    const [x, y] = forward(spots[name]);
    const column = Math.floor((info.width * (x - west)) / (east - west));
    const row = Math.floor((info.height * (north - y)) / (north - south));
    return data[(row * info.width + column + 1) * info.channels - 1] > 0;
  });
}

export const rounded = (numbers: number[]) => numbers.map((value) => Number(value.toFixed(3)));

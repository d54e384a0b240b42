import assert from 'node:assert';
import sharp from 'sharp';
import { call } from '../test/live/support/call.js';
import { publishedPostgis } from '../test/live/support/dataset/publish.js';
import { schemaOf } from '../test/live/support/dataset/tables.js';
import { account, realRest, realUrl } from '../test/live/support/environment.js';
import { queryPostgres } from '../test/support/servers.js';
import { getMapPath } from '../test/support/synthetic-geoserver.js';
import { load, login, user } from './support/load.js';
import { alternate, figure, report, skip } from './support/measure.js';
import { readGml } from './support/read-gml.js';
import { cpuOf } from './support/usage.js';
import { withoutOwner } from './support/workload.js';

const dense = { name: 'bench_plots', features: 50_000 };
/** Its edge runs across every view below, from the north-west to the south-east. */
const allowedArea = 'POLYGON((9 44, 12.5 44, 9 47.5, 9 44))';

/** Masked tiles and a stripped download, beside the same from a real GeoServer asked directly. */
export async function geoserver(rig, { rounds, seconds }) {
  const postgis = realUrl() && (await publishedPostgis(realRest()));
  if (!postgis) {
    return skip('set GEOSERVER_URL to a server on which `npm run test:live` has published the dataset');
  }
  await publishDense(rig, postgis);
  const settings = { FENCELINE_UPSTREAM_USER: account.user, FENCELINE_UPSTREAM_PASSWORD: account.password };
  const fenceline = await rig.fenceline(realUrl(), settings);
  await fenceline.addUser(user, ['FIELD']);
  await fenceline.addRules([
    { access: 'LIMIT', service: 'WMS', limits: { allowedArea } },
    { access: 'ALLOW', service: 'WFS', workspace: 'demo', layer: dense.name, layerDetails: withoutOwner },
    { access: 'ALLOW' },
  ]);
  const contenders = {
    direct: { origin: new URL(realUrl()).origin, headers: {} },
    proxied: { ...fenceline, headers: login },
  };
  const layers = { 'a few polygons': 'parcels', 'a raster': 'ortho', 'some 2,000 polygons': dense.name };
  for (const [what, layer] of Object.entries(layers)) {
    await maskedTiles(what, `demo:${layer}`, contenders, { rounds, seconds: seconds / 2 });
  }
  await strippedDownload(contenders, rounds);
}

/** The dataset has nothing large, so this adds a table of small polygons for as long as the benchmark runs. */
async function publishDense(rig, postgis) {
  const { name, features } = dense;
  const table = `${schemaOf('demo')}.${name}`;
  const types = '/workspaces/demo/datastores/postgis/featuretypes';
  async function remove() {
    await realRest().send('DELETE', `${types}/${name}?recurse=true`);
    await queryPostgres(postgis, `DROP TABLE IF EXISTS ${table}`);
  }
  rig.keep({ stop: remove });
  await queryPostgres(
    postgis,
    `DROP TABLE IF EXISTS ${table};
    CREATE TABLE ${table} (fid serial PRIMARY KEY, geom geometry(Polygon, 4326), zone integer, label text, owner text NOT NULL);
    INSERT INTO ${table} SELECT n, ST_Buffer(ST_Point(10 + n % 250 / 100.0, 44.5 + n / 250 / 100.0), 0.004, 10), n % 3, 'A field', 'HUSHMARK'
      FROM generate_series(1, ${features}) n;
    CREATE INDEX ON ${table} USING gist (geom); ANALYZE ${table}`,
  );
  await realRest().ensure(types, name, { featureType: { name, srs: 'EPSG:4326', advertised: false } });
}

async function maskedTiles(what, layer, contenders, { rounds, seconds }) {
  // A different view each time, so that no mask is cached.
  const pathOf = (n) => getMapPath(layer, [10.5, 45.5, 10.95, 45.95].map((side) => side + n / 1e7).join());
  await checkMask(pathOf(0), contenders);
  const mix = [{ pathOf, isRight: ({ status, type }) => status === 200 && type === 'image/png' }];
  // One tile at a time would take a minute to get the proxy's code compiled, as GeoServer's is.
  await load(contenders.proxied.origin, mix, { seconds: 10, connections: 4 });
  const { direct, proxied } = await alternate(contenders, rounds, async ({ origin, headers }) => ({
    ms: (await load(origin, mix, { headers, seconds, connections: 1 })).median,
  }));
  const ratio = proxied.ms / direct.ms;
  const result = `${figure(proxied.ms)} ms, ${figure(ratio)} × the ${figure(direct.ms)} ms of GeoServer`;
  report(`masked tile of ${what}`, result, ratio <= 1.5);
}

/** The corner beyond the edge must be blank, and the rest GeoServer's own. */
async function checkMask(path, { direct, proxied }) {
  const alphaOf = async ({ origin, headers }) =>
    sharp((await call(origin, path, { headers })).body)
      .ensureAlpha()
      .extractChannel('alpha')
      .raw()
      .toBuffer();
  const [whole, masked] = [await alphaOf(direct), await alphaOf(proxied)];
  const beyond = (at) => (at % 256) - Math.floor(at / 256) - 28;
  assert(
    masked.every((alpha, at) => beyond(at) < 3 || alpha === 0),
    'Something shows outside the area',
  );
  assert(
    masked.every((alpha, at) => beyond(at) > -8 || Math.abs(alpha - whole[at]) < 16),
    'Something is missing inside it',
  );
  assert(masked.some(Boolean), 'The tile is empty');
}

async function strippedDownload(contenders, rounds) {
  const path = `/geoserver/wfs?service=WFS&version=2.0.0&request=GetFeature&typeNames=demo:${dense.name}`;
  const { direct, proxied } = await alternate(contenders, Math.min(rounds, 3), async (contender) => {
    const { origin, headers, child } = contender;
    const cpu = () => (child ? cpuOf(contender) / 1000 : 0);
    const before = cpu();
    const { members, leaked, megabytes, seconds } = await readGml(origin + path, { headers });
    assert.deepEqual({ members, leaked }, { members: dense.features, leaked: !child });
    return { megabytes, seconds, cpu: cpu() - before };
  });
  report(`${figure(direct.megabytes)} MB of GML, direct`, `${figure(direct.seconds)} s`);
  const result = `${figure(proxied.seconds)} s, with ${figure(proxied.cpu)} s of the proxy's CPU`;
  report('the same, less a hidden attribute', result, proxied.cpu < direct.seconds);
}

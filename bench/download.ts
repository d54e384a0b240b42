import assert from 'node:assert';
import { login, user } from './support/load.js';
import { figure, report, worst } from './support/measure.js';
import { readGml } from './support/read-gml.js';
import { memoryOf } from './support/usage.js';
import { allow, getFeaturePath, sees, withoutOwner } from './support/workload.js';

const features = 860_000;
const path = getFeaturePath('layer0', features);

/** 1 GB of GML, from which a hidden attribute that GeoServer insists on has to be stripped. */
export async function download(rig) {
  const upstream = await rig.server('upstream', 1);
  const direct = await readGml(upstream.origin + path);
  assert(direct.leaked, 'The check must find the marker where nothing strips it');
  report('direct', `${figure(direct.megabytes)} MB at ${figure(direct.speed)} MB/s`);

  for (const [client, speedLimit] of Object.entries({ fast: Infinity, slow: 30 })) {
    const fenceline = await rig.fenceline(upstream.url);
    await fenceline.addUser(user, ['FIELD']);
    await fenceline.addRules([allow('FIELD', 'layer0', withoutOwner)]);
    assert(await sees(fenceline, 'layer0'));
    const resident = [memoryOf(fenceline).now];
    const sampling = setInterval(() => resident.push(memoryOf(fenceline).now), 50).unref();
    const { speed, leaked, members } = await readGml(fenceline.origin + path, {
      headers: login,
      speedLimit,
    }).finally(() => clearInterval(sampling));
    assert.deepEqual({ leaked, members }, { leaked: false, members: features });
    const memory = `${figure(resident[0])} MB resident before, at most ${figure(worst(resident))} MB during`;
    report(`${client} client`, `${figure(speed)} MB/s, ${memory}`, worst(resident) < 200);
    report('  the peak since the start, with its password hashes', `${figure(memoryOf(fenceline).peak)} MB`);
    await fenceline.stop();
  }
}

import assert from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { request } from 'undici';
import { basic } from '../test/support/fenceline-process.js';
import { memoryOf } from './support/rig.js';
import { allow, report } from './support/workload.js';

const features = 880_000;
const path = `/geoserver/wfs?service=WFS&version=2.0.0&request=GetFeature&typeNames=big:layer0&count=${features}`;

/** 1 GB of GML, from which a hidden attribute that GeoServer insists on has to be stripped. */
export async function download(rig) {
  const upstream = await rig.server('upstream', 1);
  const attributes = ['geom', 'zone', 'label'].map((name) => ({ name, accessType: 'READONLY' }));
  const direct = await read(upstream.origin);
  assert(direct.leaked, 'The check must find the marker where nothing strips it');
  report('direct', `${direct.megabytes.toFixed(0)} MB at ${direct.speed.toFixed(0)} MB/s`);

  for (const [client, speedLimit] of [
    ['fast', Infinity],
    ['slow', 20],
  ]) {
    const fenceline = await rig.fenceline(upstream.url);
    await fenceline.addUser('ann', ['FIELD']);
    await fenceline.addRules([allow('FIELD', 'layer0', { attributes })]);
    const { speed, leaked, members } = await read(fenceline.proxyUrl, speedLimit);
    assert.deepEqual({ leaked, members }, { leaked: false, members: features });
    const { peak } = memoryOf(fenceline);
    report(
      `fenceline, ${client} client`,
      `${speed.toFixed(0)} MB/s, at most ${peak.toFixed(0)} MB resident`,
      peak < 200,
    );
  }
}

/** `speedLimit` is in MB/s. */
export async function read(origin, speedLimit = Infinity, target = path) {
  const startedAt = performance.now();
  const { body } = await request(origin + target, {
    headers: { authorization: origin.endsWith('/geoserver') ? undefined : basic('ann') },
  });
  const seen = { megabytes: 0, members: 0, leaked: false };
  const end = '</wfs:member>';
  let tail = '';
  for await (const chunk of body) {
    const text = tail + chunk.toString('latin1');
    for (let at = text.indexOf(end); at !== -1; at = text.indexOf(end, at + 1)) seen.members += 1;
    seen.leaked ||= text.includes('HUSHMARK');
    tail = text.slice(1 - end.length);
    seen.megabytes += chunk.length / 1e6;
    const early = (seen.megabytes / speedLimit) * 1000 - (performance.now() - startedAt);
    if (early > 20) await delay(early);
  }
  return { ...seen, speed: (seen.megabytes * 1000) / (performance.now() - startedAt) };
}

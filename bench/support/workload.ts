// Rules and kinds of request for the synthetic GeoServer.
import { call } from '../../test/live/support/call.js';
import { getMapPath, tile } from '../../test/support/synthetic-geoserver.js';
import { login } from './load.js';

const centre = { x: 10, y: 45 };
const radius = 3;
const reachAt = (angle) => radius * (1 + 0.03 * Math.sin(angle * 97));

/** A wavy ring, as EWKT. `shift` moves it east, in degrees. */
export function roundArea(vertices, shift = 0) {
  const ring = Array.from({ length: vertices + 1 }, (_, n) => {
    const [x, y] = rimAt((2 * Math.PI * (n % vertices)) / vertices);
    return `${(x + shift).toFixed(7)} ${y.toFixed(7)}`;
  });
  return `SRID=4326;POLYGON((${ring.join(',')}))`;
}

function rimAt(angle) {
  return [centre.x + reachAt(angle) * Math.cos(angle), centre.y + reachAt(angle) * Math.sin(angle)];
}

const boxAround = ([x, y], half) =>
  [x - half, y - half, x + half, y + half].map((value) => value.toFixed(6)).join();
const scattered = (n, x) => [x + (n % 9973) / 9973, centre.y + (n % 991) / 991];

/** A different box for each `n`, by where it lies in a `roundArea`. */
export const views = {
  inside: (n) => boxAround(scattered(n, centre.x), 0.025),
  outside: (n) => boxAround(scattered(n, centre.x + 2 * radius), 0.025),
  edge: (n) => boxAround(rimAt(n), 0.15),
};

const isPng = ({ status, type }) => status === 200 && type === 'image/png';
const isTile = (answer) => isPng(answer) && answer.bytes === tile.length;
const holds = (text) => (answer) => answer.status === 200 && answer.head?.includes(text);
const mapOf = (view, isRight) => (layer) => ({ pathOf: (n) => getMapPath(`big:${layer}`, view(n)), isRight });

export const getFeaturePath = (layer, count) =>
  `/geoserver/wfs?service=WFS&version=2.0.0&request=GetFeature&typeNames=big:${layer}&count=${count}`;
export const capabilitiesPath = '/geoserver/wms?service=WMS&version=1.3.0&request=GetCapabilities';

/** Each takes the name of a layer. */
export const requests = {
  tile: mapOf(views.inside, isTile),
  blank: mapOf(views.outside, (answer) => isPng(answer) && answer.bytes < 3_000),
  masked: mapOf(views.edge, (answer) => isPng(answer) && !isTile(answer)),
  denied: mapOf(views.inside, holds('LayerNotDefined')),
  features: (layer, near = undefined) => ({
    pathOf: (n) => getFeaturePath(layer, 10) + (near ? `&bbox=${near(n)},EPSG:4326` : ''),
    isRight: holds('<big:label>'),
  }),
  capabilities: (layer) => ({ pathOf: () => capabilitiesPath, isRight: holds(`<Name>big:${layer}</Name>`) }),
};

export async function sees({ proxyUrl }, layer) {
  return (await call(proxyUrl, getMapPath(`big:${layer}`), { headers: login })).contentType === 'image/png';
}

/** Rules of 50 roles on many layers, which the measured caller does not hold. */
export function otherRules(count) {
  return Array.from({ length: count }, (_, n) => ({
    ...allow(
      `team${n % 50}`,
      `layer${Math.floor(n / 50)}`,
      n % 10 ? undefined : { cqlFilterRead: `zone = ${n}` },
    ),
    ...(n % 10 === 7 && { access: 'DENY' }),
  }));
}

export const allow = (roleName, layer, layerDetails = undefined) => ({
  roleName,
  workspace: 'big',
  layer,
  access: 'ALLOW',
  layerDetails,
});

/** The limit that hides `owner`, which the upstream sends all the same. */
export const withoutOwner = {
  attributes: ['geom', 'zone', 'label'].map((name) => ({ name, accessType: 'READONLY' })),
};

/** Puts `rules` in the place of all that name the layer, in one transaction. */
export async function replaceRules(fenceline, layer, rules) {
  const found = JSON.parse(
    await fenceline.admin('GET', `/rest/geofence/rules.json?layer=${layer}&layerAny=0`),
  );
  const operations = [
    ...found.rules.map(({ id }) => ({ '@service': 'rules', '@type': 'delete', '@id': id })),
    ...rules.map((rule) => ({ '@service': 'rules', '@type': 'insert', Rule: { priority: 1, ...rule } })),
  ];
  await fenceline.admin('POST', '/rest/geofence/batch/exec', { Batch: { operations } });
}

import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { realRest, realUrl } from '../support/environment.js';
import { isLive, useLive } from '../support/index.js';
import { areaWkt } from './area.js';
import { contentsOf } from '../support/contents.js';
import { cornersOf, verticesOf } from './coordinates.js';
import { leaksInShapes } from './detectors.js';
import { limits } from './limits.js';
import { describeRequest, type Probe } from './probes/model.js';
import { getFeature, items } from './probes/wfs.js';
import { getFeatureInfo, inside } from './probes/wms.js';

// Kinds of layer that the dataset lacks, in a workspace that exists while this file runs.

const workspace = '/workspaces/unusual';
const rows = `_=geom:Polygon:srid=4326,home:Point:srid=4326,way:LineString:srid=4326,any:Geometry:srid=4326,tag:String
several.1=POLYGON((10.1 45.6,10.4 45.6,10.4 45.9,10.1 45.9,10.1 45.6))|POINT(9.5 44.5)|LINESTRING(9.5 45.7,10.3 45.7)|GEOMETRYCOLLECTION(POINT(9.3 44.3),LINESTRING(9.5 45.8,10.5 45.8))|ROWMARK
`;

beforeAll(async () => {
  if (!isLive) return;
  const rest = realRest();
  await rest.ensure('/namespaces', 'unusual', {
    namespace: { prefix: 'unusual', uri: 'http://fenceline.example/unusual' },
  });
  await rest.upload('fenceline/unusual/several.properties', Buffer.from(rows));
  const connectionParameters = { entry: [{ '@key': 'directory', $: 'file:fenceline/unusual' }] };
  await rest.ensure(`${workspace}/datastores`, 'files', {
    dataStore: { name: 'files', enabled: true, connectionParameters },
  });
  await rest.ensure(`${workspace}/datastores/files/featuretypes`, 'several', {
    featureType: { name: 'several', srs: 'EPSG:4326' },
  });
  const capabilitiesURL = `${realUrl()}/demo/parcels/wms?request=GetCapabilities&version=1.1.1`;
  await rest.ensure(`${workspace}/wmsstores`, 'own', {
    wmsStore: { name: 'own', type: 'WMS', enabled: true, capabilitiesURL },
  });
  await rest.send('POST', `${workspace}/wmsstores/own/wmslayers`, {
    wmsLayer: { name: 'cascaded', nativeName: 'parcels', srs: 'EPSG:4326' },
  });
});
afterAll(async () => {
  if (isLive) await realRest().send('DELETE', `${workspace}?recurse=true`);
});

const infoFormats = ['application/json', 'application/vnd.ogc.gml', 'application/vnd.ogc.gml/3.1.1'];
const several = [
  ...['GML2', 'gml3', 'gml32', 'json', 'csv'].map((outputFormat) =>
    getFeature('unusual:several', { outputFormat }),
  ),
  ...infoFormats.map((info_format) => getFeatureInfo('unusual:several', inside, { info_format })),
  items('unusual:several'),
];
// The point is in a parcel that crosses the area's edge.
const cascaded = infoFormats.map((info_format) =>
  getFeatureInfo('unusual:cascaded', inside, { info_format, bbox: '10.01,45.75,10.03,45.77' }),
);
const named = (probes: Probe[]) => probes.map(({ request }) => [describeRequest(request), request] as const);

describe.each(['ogc', 'rest'] as const)('with the catalog read over %s', (catalog) => {
  const live = useLive(import.meta.url, { catalog });
  const showing = (...names: string[]) => ({
    attributes: names.map((name) => ({ name, access: 'READONLY' as const })),
  });

  async function answerTo(request: Probe['request']) {
    const answer = contentsOf(await live.fetch(request.path, request));
    expect(answer.text).toContain('ROWMARK');
    return answer;
  }

  test.each(named([...several, ...cascaded]))('no shape reaches out of a clip: %s', async (_, request) => {
    await live.setRules({ access: 'ALLOW', limits: { allowedArea: areaWkt, spatialFilterType: 'CLIP' } });
    expect(leaksInShapes(await answerTo(request), limits.clip)).toEqual([]);
  });

  test.each(named([...several, ...cascaded]))('no box tells of a hidden shape: %s', async (_, request) => {
    await live.setRules(
      { access: 'ALLOW', layer: 'several', layerDetails: showing('geom', 'tag') },
      { access: 'ALLOW', layer: 'cascaded', layerDetails: showing('tag') },
    );
    const answer = await answerTo(request);
    expect([...verticesOf(answer), ...cornersOf(answer)].filter(([lon]) => lon < 10.1)).toEqual([]);
  });
});

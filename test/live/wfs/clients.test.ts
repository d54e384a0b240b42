import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { boxes, liveTest, password, python, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { clippedTo, hiding, idsIn, roundedBounds, versions } from './support.js';

const live = useLive(import.meta.url);
const run = async (program: string, ...args: string[]) => (await promisify(execFile)(program, args)).stdout;
const login = ['--config', 'GDAL_HTTP_USERPWD', `ann:${password}`, '--config', 'GDAL_HTTP_AUTH', 'BASIC'];
const rows = (...ids: number[]) => ids.map((id) => `ROWMARK_demo_parcels_0${id}`);
const markersIn = (text: string) => text.match(/[A-Z]+MARK\w+/g)?.sort();

beforeAll(async () => {
  await live.addUser('ann', ['FIELD']);
  const limits = {
    ...hiding('demo:parcels', 'owner'),
    ...clippedTo(boxes.field),
    cqlFilterRead: 'zone <> 2',
  };
  await live.setRules(
    allow('demo:parcels', limits, 'FIELD'),
    allow('demo:roads', clippedTo(boxes.field), 'FIELD'),
  );
});

for (const source of [
  ...versions.map((version) => `WFS:URL/wfs?version=${version}`),
  'OAPIF:URL/ogc/features/v1',
]) {
  const paged = [
    '--config',
    'OGR_WFS_PAGE_SIZE',
    '2',
    '--config',
    'OGR_WFS_PAGING_ALLOWED',
    source.includes('1.0.0') ? 'OFF' : 'ON',
  ];
  const open = () => [
    ...login,
    ...paged,
    ...(source.startsWith('OAPIF') ? ['-oo', 'PAGE_SIZE=2'] : []),
    source.replace('URL', live.url),
  ];

  liveTest(
    `GDAL reads exactly the permitted features from ${source}`,
    async () => {
      const copy = await run('ogr2ogr', '-f', 'GeoJSON', '/vsistdout/', ...open(), 'demo:parcels');
      expect(markersIn(copy)).toEqual(rows(1, 3, 5, 6, 8));
      const marsh = JSON.parse(copy).features.find(({ properties }) => properties.tag.endsWith('05'));
      expect(roundedBounds(marsh.geometry)).toEqual([11.8, 45.15, 12, 45.35]);

      const summary = await run('ogrinfo', '-ro', '-so', '-al', ...open());
      expect(summary.match(/Feature Count: \d+/g)).toEqual(['Feature Count: 5', 'Feature Count: 4']);
      expect(summary.split('demo:roads')[0]).not.toContain('owner');
      const some = await run(
        'ogrinfo',
        '-ro',
        '-where',
        'zone = 1',
        '-spat',
        '10',
        '45.55',
        '11',
        '46',
        ...open(),
        'demo:parcels',
      );
      expect(markersIn(some)).toEqual(rows(1, 6));
    },
    { needs: ['ogrinfo', 'ogr2ogr'] },
  );
}

liveTest(
  'OWSLib reads the permitted features in each version',
  async () => {
    const script = `
import sys
from owslib.wfs import WebFeatureService
wfs = WebFeatureService(sys.argv[1], version=sys.argv[2], username='ann', password=sys.argv[3])
print(list(wfs.contents), wfs['demo:parcels'].boundingBoxWGS84, list(wfs.get_schema('demo:parcels')['properties']))
print(wfs.getfeature(typename=['demo:parcels'], bbox=(10, 45.55, 11, 46)).read())
print(wfs.getfeature(typename=['demo:parcels', 'demo:roads'], featureid=['parcels.5', 'parcels.2']).read())`;
    for (const version of versions) {
      const output = await run(python, '-c', script, `${live.url}/wfs`, version, password);
      expect(output).toContain("['demo:parcels', 'demo:roads'] (10.0, 45.0, 12.0, 46.0)");
      expect(markersIn(output)).toEqual(rows(1, 5, 6));
      expect(output).not.toContain('owner');
    }
  },
  { needs: ['ogrinfo', python] },
);

const qgisFilter = `<fes:Filter xmlns:fes="http://www.opengis.net/fes/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:demo="http://fenceline.example/demo">
 <fes:And><fes:BBOX><fes:ValueReference>demo:geom</fes:ValueReference>
   <gml:Envelope srsName="urn:ogc:def:crs:EPSG::4326"><gml:lowerCorner>45.55 10</gml:lowerCorner><gml:upperCorner>46 11</gml:upperCorner></gml:Envelope></fes:BBOX>
  <fes:PropertyIsEqualTo><fes:ValueReference>demo:zone</fes:ValueReference><fes:Literal>1</fes:Literal></fes:PropertyIsEqualTo></fes:And>
</fes:Filter>`;

test.each([
  { params: { BBOX: '45.55,10,46,11,urn:ogc:def:crs:EPSG::4326' }, ids: [1, 6] },
  { params: { BBOX: '-400,-900,400,900,urn:ogc:def:crs:EPSG::4326' }, ids: [1, 3, 5, 6, 8] },
  { params: { FILTER: qgisFilter, SORTBY: 'zone DESC' }, ids: [1, 6] },
])('answers a request as QGIS words it: $ids', async ({ params, ids }) => {
  const namespace = 'xmlns(demo,http://fenceline.example/demo)';
  const common = {
    SERVICE: 'WFS',
    REQUEST: 'GetFeature',
    VERSION: '2.0.0',
    TYPENAMES: 'demo:parcels',
    TYPENAME: 'demo:parcels',
  };
  const paging = {
    STARTINDEX: 0,
    COUNT: 1000000,
    SRSNAME: 'urn:ogc:def:crs:EPSG::4326',
    NAMESPACES: namespace,
    NAMESPACE: namespace,
  };
  const reply = await live.fetch('/wfs', { as: 'ann', params: { ...common, ...paging, ...params } });
  expect(idsIn(reply)).toEqual(ids.map((id) => `parcels.${id}`));
});

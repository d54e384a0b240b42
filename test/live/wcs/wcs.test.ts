import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fromArrayBuffer } from 'geotiff';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { transformer } from '../../../src/geometry/crs/transform.js';
import { liveTest, password, upstreamBase, useLive } from '../support/index.js';
import { rasterOf } from './support.js';

const live = useLive(import.meta.url);
const triangle = 'SRID=4326;POLYGON((10 45,12 45,10 46.013,10 45))';
const inTriangle = ([lon, lat]: number[]) => lon > 10 && lat > 45 && (lon - 10) / 2 + (lat - 45) / 1.013 < 1;
const versions = ['1.0.0', '1.1.1', '2.0.1'];
const wcs = (query: string) => `/wcs?service=WCS&${query}`;
const get = (query: string) => wcs(`request=GetCoverage&${query}`);

/** A request for a coverage of `demo` in a box, in each version. */
function asking(name: string, [west, south, east, north]: number[], format?: string) {
  return {
    '1.0.0': `version=1.0.0&coverage=demo:${name}&crs=EPSG:4326&bbox=${[west, south, east, north]}&width=30&height=20&format=${format ?? 'GeoTIFF'}`,
    '1.1.1': `version=1.1.1&identifier=demo:${name}&boundingbox=${[south, west, north, east]},urn:ogc:def:crs:EPSG::4326&format=${format ?? 'image/tiff'}`,
    '2.0.1': `version=2.0.1&coverageId=demo__${name}&subset=Lat(${south},${north})&subset=Long(${west},${east})${format ? `&format=${format}` : ''}`,
  } as Record<string, string>;
}

/** What GDAL needs for GeoServer's grids, with or without the proxy. */
const gdalOptions: Record<string, string[]> = {
  '1.0.0': [],
  '1.1.1': ['NoGridAxisSwap=YES', 'OuterExtents=YES'],
  '2.0.1': ['NoGridAxisSwap=YES'],
};

const across = [9.52, 44.75, 11.52, 45.75];
const within = [10.1, 45.1, 10.6, 45.4];

beforeAll(async () => {
  await live.addUser('field', ['FIELD']);
  await live.addUser('west', ['WEST']);
  await live.addUser('staff', ['STAFF']);
  await live.addRules(
    { access: 'ALLOW', roleName: 'STAFF' },
    { access: 'DENY', roleName: 'FIELD', workspace: 'demo', layer: 'ortho' },
    { access: 'LIMIT', roleName: 'FIELD', limits: { allowedArea: triangle } },
    { access: 'ALLOW', roleName: 'FIELD' },
    {
      access: 'ALLOW',
      roleName: 'WEST',
      workspace: 'demo',
      layer: 'scenes',
      layerDetails: { cqlFilterRead: "location = 'west.tif'" },
    },
  );
});

describe.each(versions)('WCS %s', (version) => {
  test('lists only what the caller may use, cut to the area and linked to the proxy', async () => {
    const { text } = await live.fetch(`/demo${wcs(`request=GetCapabilities&version=${version}`)}`, {
      as: 'field',
    });
    expect(text).toMatch(/demo(:|__)dem</);
    expect(text).not.toMatch(/demo(:|__)ortho</);
    expect(text).toContain('>12 46.013<');
    expect(text).not.toContain('13.0 47.0');
    expect(text).toContain(`${live.url}/demo/wcs?`);
    expect(text).not.toContain(upstreamBase);
  });

  test('answers for a hidden coverage and a vector layer as for an absent one', async () => {
    const answers = [];
    for (const name of ['ortho', 'wells', 'absent']) {
      const { status, text } = await live.fetch(get(asking(name, within)[version]), { as: 'field' });
      answers.push({ status, text: text.replace(name, '') });
    }
    expect(answers[2].text).toMatch(/Could not (find|locate) coverage/);
    expect(answers).toEqual([answers[2], answers[2], answers[2]]);
  });

  test('describes the grid of the part around the area', async () => {
    const names = 'coverage=demo:dem&identifiers=demo:dem&coverageId=demo__dem';
    const { text } = await live.fetch(wcs(`request=DescribeCoverage&version=${version}&${names}`), {
      as: 'field',
    });
    expect(text).toMatch(/>(12 46.05|46.05 12)</);
    expect(text).toMatch(/>(10.025 46.025|46.025 10.025)</);
    expect(text).toMatch(version === '1.1.1' ? /GridOffsets>0.05 0.0/ : />39 20</);
  });

  test('serves a coverage wholly inside as it is, in any format', async () => {
    const query = get(asking('scenes', within, version === '1.0.0' ? 'PNG' : 'image/png')[version]);
    const [own, direct] = [await live.fetch(query, { as: 'field' }), await live.direct(query)];
    const picture = (text: string) => (version === '1.1.1' ? /iVBOR[^-]*/.exec(text)![0] : text);
    expect(picture(own.body.toString('latin1'))).toBe(picture(direct.body.toString('latin1')));
    expect(own.text).not.toContain(upstreamBase);
  });

  test('refuses across the edge a format that it cannot cut', async () => {
    const query = get(asking('scenes', across, version === '1.0.0' ? 'PNG' : 'image/png')[version]);
    expect((await live.fetch(query, { as: 'field' })).text).toContain('reaches outside your area');
  });

  test.each(['dem', 'scenes'])('blanks %s outside the area, and keeps the rest', (name) =>
    expectMasked(asking(name, across)[version]),
  );

  test("applies a mosaic's read filter, whatever filter the client adds", async () => {
    const query = get(asking('scenes', [9, 44, 13, 47])[version]);
    const own = await live.fetch(`${query}&CQL_FILTER=INCLUDE`, { as: 'west' });
    const west = await rasterOf(await live.direct(`${query}&CQL_FILTER=location='west.tif'`));
    expect(await rasterOf(own)).toEqual(west);
    expect(west).not.toEqual(await rasterOf(await live.direct(query)));
  });

  for (const name of ['dem', 'ortho_utm']) {
    liveTest(
      `GDAL reads ${name} as a limited user`,
      async () => {
        const folder = await mkdtemp(join(tmpdir(), 'fenceline-wcs-'));
        onTestFinished(() => rm(folder, { recursive: true }));
        const id = version === '2.0.1' ? `demo__${name}` : `demo:${name}`;
        const valueAt = async (base: string, user: string[], lonLat: string[]) => {
          const options = [`CACHE=${folder}`, ...gdalOptions[version]]
            .flatMap((one) => ['-oo', one])
            .concat(user);
          const source = `WCS:${base}/wcs?version=${version}&coverage=${id}`;
          const { stdout } = await promisify(execFile)('gdallocationinfo', [
            '-valonly',
            '-wgs84',
            ...options,
            source,
            ...lonLat,
          ]);
          return stdout.split('\n')[0];
        };
        const login = (user: string) => ['--config', 'GDAL_HTTP_USERPWD', `${user}:${password}`];
        const limited = [
          await valueAt(live.url, login('field'), ['10.31', '45.21']),
          await valueAt(live.url, login('field'), ['11.81', '45.91']),
        ];
        await rm(folder, { recursive: true });
        expect(limited).toEqual([
          await valueAt(live.url, login('staff'), ['10.31', '45.21']),
          name === 'dem' ? 'nan' : '0',
        ]);
      },
      { needs: ['gdallocationinfo'] },
    );
  }
});

async function expectMasked(query: string, added = '') {
  const reply = await live.fetch(get(query + added), { as: 'field' });
  const [own, direct] = [await rasterOf(reply), await rasterOf(await live.direct(get(query)))];
  const shows = (centre: number[]) => inTriangle(transformer(direct.srid, 4326)(centre));
  const expected = direct.cells.map(({ centre, values }) => ({
    centre,
    values: shows(centre) ? values : values.map(() => own.noData),
  }));
  expect(new Set(direct.cells.map(({ centre }) => shows(centre))).size).toBe(2);
  expect(own).toEqual({ ...direct, noData: own.noData, cells: expected });
  expect(reply.text).not.toContain(upstreamBase);
}

test.each([
  'version=2.0.1&coverageId=demo__ortho_utm',
  'version=2.0.1&coverageId=demo__dem&outputCrs=http://www.opengis.net/def/crs/EPSG/0/3035&geotiff:compression=LZW',
  'version=2.0.1&coverageId=demo__dem&scaleFactor=0.75&mediaType=multipart/related',
  'version=1.0.0&sourcecoverage=ortho_utm&crs=EPSG:3857&bbox=1100000,5600000,1400000,5800000&width=45&height=30&format=GeoTIFF',
])('masks %s', (query) => expectMasked(query));

test('compresses a coverage inside the area by itself, and changes no cell', async () => {
  const query = get(asking('scenes', within)['2.0.1']);
  const reply = await live.fetch(`${query}&geotiff:compression=Deflate`, { as: 'field' });
  expect(JSON.stringify(live.geoserver.seen)).not.toMatch(/compression/i);
  const image = await (await fromArrayBuffer(new Uint8Array(reply.body).buffer)).getImage();
  expect(await image.getFileDirectory().loadValue('Compression')).toBe(8);
  expect(await rasterOf(reply)).toEqual(await rasterOf(await live.direct(query)));
});

test('refuses to store a result', async () => {
  const { text } = await live.fetch(get(`${asking('dem', within)['1.1.1']}&store=true`), { as: 'staff' });
  expect(text).toContain('locator="store"');
});

test('describes only the visible coverages when WCS 1.0 names none', async () => {
  const { text } = await live.fetch(wcs('request=DescribeCoverage&version=1.0.0'), { as: 'west' });
  expect(text.match(/<wcs:name>\w+:\w+/g)).toEqual(['<wcs:name>demo:scenes']);
});

const namespaces = 'xmlns:gml="http://www.opengis.net/gml" xmlns:ows="http://www.opengis.net/ows/1.1"';

test.each([
  `<GetCoverage service="WCS" version="1.0.0" xmlns="http://www.opengis.net/wcs" ${namespaces}>
    <sourceCoverage>demo:scenes</sourceCoverage>
    <domainSubset><spatialSubset>
      <gml:Envelope srsName="EPSG:4326"><gml:pos>10.1 45.1</gml:pos><gml:pos>10.6 45.4</gml:pos></gml:Envelope>
      <gml:Grid dimension="2"><gml:limits><gml:GridEnvelope><gml:low>0 0</gml:low><gml:high>10 6</gml:high></gml:GridEnvelope></gml:limits>
      <gml:axisName>x</gml:axisName><gml:axisName>y</gml:axisName></gml:Grid>
    </spatialSubset></domainSubset>
    <rangeSubset><axisSubset name="Band"><singleValue>2</singleValue></axisSubset></rangeSubset>
    <output><crs>EPSG:4326</crs><format>GeoTIFF</format></output></GetCoverage>`,
  `<GetCoverage service="WCS" version="1.1.1" xmlns="http://www.opengis.net/wcs/1.1.1" ${namespaces}>
    <ows:Identifier>demo:dem</ows:Identifier>
    <DomainSubset><ows:BoundingBox crs="urn:ogc:def:crs:EPSG::4326">
      <ows:LowerCorner>45.1 10.1</ows:LowerCorner><ows:UpperCorner>45.4 10.6</ows:UpperCorner></ows:BoundingBox></DomainSubset>
    <Output format="image/tiff"><GridCRS><GridBaseCRS>urn:ogc:def:crs:EPSG::4326</GridBaseCRS>
      <GridType>urn:ogc:def:method:WCS:1.1:2dSimpleGrid</GridType><GridOffsets>-0.05 0.05</GridOffsets></GridCRS></Output></GetCoverage>`,
  `<GetCoverage service="WCS" version="2.0.1" xmlns="http://www.opengis.net/wcs/2.0" xmlns:s="http://www.opengis.net/WCS_service-extension_scaling/1.0">
    <Extension><s:Scaling><s:ScaleByFactor><s:scaleFactor>2</s:scaleFactor></s:ScaleByFactor></s:Scaling></Extension>
    <CoverageId>demo__dem</CoverageId>
    <DimensionTrim><Dimension>Long</Dimension><TrimLow>10.1</TrimLow><TrimHigh>10.6</TrimHigh></DimensionTrim>
    <DimensionTrim><Dimension>Lat</Dimension><TrimLow>45.1</TrimLow><TrimHigh>45.4</TrimHigh></DimensionTrim>
    <format>image/tiff</format></GetCoverage>`,
])('answers XML request %# as GeoServer does', async (xml) => {
  const own = await rasterOf(await live.fetch('/wcs', { as: 'field', xml }));
  expect(own).toEqual(await rasterOf(await live.direct('/wcs', { xml })));
});

describe('a cell that may be fed from outside', () => {
  /** The centres of the cells of `demo:dem` that can have a value. */
  const sourceOf = (value: number) => {
    const quarters = Math.round((value - 100.5) * 4);
    const column = Math.floor(quarters / 40);
    // Columns are 40 quarters apart and there are 60 rows, so a value has up to two cells.
    return [column, column - 1].map((at) => [9.025 + at * 0.05, 46.975 - (quarters - at * 40) * 0.05]);
  };
  const comesFromAfar = ({ centre, values }: { centre: number[]; values: number[] }) =>
    sourceOf(values[0]).every(([lon, lat]) => Math.hypot(lon - centre[0], lat - centre[1]) > 0.3);
  const shownBy = async (reply: Promise<Parameters<typeof rasterOf>[0]>) =>
    (await rasterOf(await reply)).cells.filter(
      ({ centre, values }) => inTriangle(centre) && !Number.isNaN(values[0]),
    );
  const v1 = 'version=1.0.0&coverage=demo:dem&crs=EPSG:4326&format=GeoTIFF';

  test.each([
    `${v1}&bbox=9,44,12,46.4&width=3&height=3`,
    `${v1}&bbox=-40,0,60,89&width=40&height=30`,
    'version=2.0.1&coverageId=demo__dem&subset=Long(-40,60)&subset=Lat(0,89)&scaleSize=i(40),j(30)',
  ])('is blank in %s', async (query) => {
    const direct = await shownBy(live.direct(get(query)));
    expect(direct.some(comesFromAfar)).toBe(true);
    expect(await shownBy(live.fetch(get(query), { as: 'field' }))).toEqual([]);
  });

  test('takes only the rim from a download at half the resolution', async () => {
    const query = get('version=2.0.1&coverageId=demo__dem&scaleFactor=0.5');
    const hasRoom = ([lon, lat]: number[]) =>
      inTriangle([lon - 0.2, lat - 0.2]) && inTriangle([lon + 0.2, lat + 0.2]);
    const expected = (await shownBy(live.direct(query))).filter(({ centre }) => hasRoom(centre));
    expect(expected.length).toBeGreaterThan(0);
    expect(await shownBy(live.fetch(query, { as: 'field' }))).toEqual(expected);
  });

  test('is not mixed into the others by JPEG', () =>
    expectMasked(asking('scenes', across)['2.0.1'], '&geotiff:compression=JPEG'));
});

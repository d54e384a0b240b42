import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseArea } from '../../../src/geometry/areas/area.js';
import { Links } from '../../../src/ogc/links.js';
import { CsvRows } from '../../../src/ogc/output/csv.js';
import { gmlCollection } from '../../../src/ogc/output/gml.js';
import { JsonCollection } from '../../../src/ogc/output/json.js';
import { opaqueCopy } from '../../../src/ogc/output/opaque.js';
import { ShapefileArchive } from '../../../src/ogc/output/shapefile.js';
import { rewriteBody, rewriteChunks, type Rewriter } from '../../../src/ogc/output/stream.js';
import type { FeatureView } from '../../../src/ogc/output/view.js';

const layer = { kind: 'layer', workspace: 'ws', name: 'roads', qualifiedName: 'ws:roads' } as const;
const open: FeatureView = { layer, keeps: null, cut: null, dropsBounds: false };
const limited: FeatureView = {
  layer,
  keeps: new Set(['geom', 'città', 'roads', 'key']),
  dropsBounds: true,
  cut: {
    clipArea: parseArea('POLYGON((0 0, 10 0, 10 10, 0 10, 0 0))'),
    area: null,
    defaultGeometry: 'geom',
    geometries: new Map([['geom', { singlePart: true }]]),
    srid: 4326,
    northFirst: false,
  },
};

const gmlMember = `<wfs:member><ws:roads gml:id="roads.1">
  <gml:name>SECRET</gml:name><gml:boundedBy><gml:Envelope><gml:upperCorner>77 5</gml:upperCorner></gml:Envelope></gml:boundedBy>
  <ws:geom><gml:LineString srsName="EPSG:4326"><gml:posList>5 5 77 5</gml:posList></gml:LineString></ws:geom>
  <ws:città><![CDATA[à </ws:roads> <?x]]></ws:città><ws:roads>北</ws:roads><ws:owner><a><b/>SECRET</a></ws:owner><ws:nil xsi:nil="true"/>
</ws:roads></wfs:member>`;
const gmlHead =
  '<?xml version="1.0" encoding="UTF-8"?><wfs:FeatureCollection next="http://up/wfs?F=RULE" numberMatched="2">';
const jsonFeature = `{"type":"Feature","id":"roads.1","geometry":{"type":"LineString","coordinates":[[5,5],[77,5]]},"geometry_name":"geom",
  "properties":{"citt\\u00e0":"à \\"}]<\\\\","owner":{"a":["SECRET"]},"key":9007199254740993},"bbox":[5,5,77,5]}`;
const csvRow = 'roads.1,"LINESTRING (5 5, 77 5)","à ""x"",\r\ny",SECRET\r\n';

const formats = [
  {
    name: 'GML',
    text: `${gmlHead}${gmlMember}\n${gmlMember}</wfs:FeatureCollection>`,
    kept: ['<gml:posList>5 5 10 5</gml:posList>', '<![CDATA[à </ws:roads> <?x]]>', '>北<', 'next="/page"'],
    rewriter: (view: FeatureView) =>
      gmlCollection({ views: [view], version: '3.2', links: new Links('', []), pageLink: () => '/page' }),
  },
  {
    name: 'GeoJSON',
    text: `{"type":"FeatureCollection","features":[${jsonFeature},${jsonFeature}],"numberMatched":2,"bbox":[5,5,77,5]}`,
    kept: ['[[5,5],[10,5]]', '9007199254740993', '"à \\"}]<\\\\"', '"numberMatched":2}'],
    rewriter: (view: FeatureView) => new JsonCollection({ views: [view], trailer: (upstream) => upstream }),
  },
  {
    name: 'CSV',
    text: `FID,geom,città,owner\r\n${csvRow}${csvRow}`,
    kept: ['FID,geom,città\r\n', '10 5)"', '"à ""x"",\r\ny"\r\n'],
    rewriter: (view: FeatureView) => new CsvRows(view),
  },
];

const reports = [
  '<?xml version="1.0" encoding="UTF-8"?><ows:ExceptionReport version="2.0.0">\n<ows:Exception><ows:ExceptionText>LEAK, a, b, }]}\r\n</ows:ExceptionText></ows:Exception>\n</ows:ExceptionReport>\n',
  '<?xml version="1.0" ?>\n<ServiceExceptionReport\n version="1.2.0">\n<ServiceException>\nLEAK,,,\n</ServiceException></ServiceExceptionReport>\n',
];

/** What is written before the end or the failure. */
async function rewrite(input: string | Buffer, rewriter: Rewriter, cuts: number[] = []) {
  const bytes = Buffer.from(input);
  const ends = [...cuts.map((cut) => cut % bytes.length).sort((a, b) => a - b), bytes.length];
  const written: Buffer[] = [];
  let failure: unknown;
  try {
    const chunks = ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
    for await (const chunk of rewriteChunks(Readable.from(chunks), rewriter)) written.push(chunk);
  } catch (error) {
    failure = error;
  }
  return { bytes: Buffer.concat(written), text: Buffer.concat(written).toString(), failure };
}

const anySplit = fc.array(fc.nat(), { maxLength: 300, size: 'max' });
const seeded = { seed: 7, numRuns: 100 };

describe.each(formats)('$name', ({ name, text, kept, rewriter }) => {
  test('loses what is hidden or cut off, and nothing else', async () => {
    const result = await rewrite(text, rewriter(limited));
    expect(result.failure).toBeUndefined();
    expect(result.text).not.toMatch(/SECRET|owner|77|RULE/);
    for (const part of kept) expect(result.text).toContain(part);
  });

  const clippedTo = (west: number) => ({
    ...limited,
    cut: { ...limited.cut, clipArea: parseArea(`POLYGON((${west} 0, 99 0, 99 10, ${west} 10, ${west} 0))`) },
  });

  test('is stopped at a feature outside the area', async () => {
    const result = await rewrite(text, rewriter(clippedTo(78)));
    expect(result.failure).toMatchObject({ code: 'OFF_PLAN' });
    expect(result.text).not.toContain('roads.1');
  });

  test('keeps only the id of a feature that rounding has taken out of the area', async () => {
    const result = await rewrite(text, rewriter(clippedTo(77.00004)));
    expect(result.failure).toBeUndefined();
    expect(result.text.match(/roads\.1/g)).toHaveLength(2);
    expect(result.text).not.toMatch(/à[ <]|北|9007|SECRET|77/);
  });

  test('stays the same bytes under no limit', async () => {
    expect((await rewrite(text, rewriter(open))).text).toBe(text.replace('http://up/wfs?F=RULE', '/page'));
  });

  test.each([open, limited])('gives one result however it is split (%#)', async (view) => {
    const whole = await rewrite(text, rewriter(view));
    const property = fc.asyncProperty(
      anySplit,
      async (cuts) => void expect(await rewrite(text, rewriter(view), cuts)).toEqual(whole),
    );
    await fc.assert(property, seeded);
  });

  test.each(reports)('fails without a word of an exception, wherever it interrupts (%#)', async (report) => {
    const bytes = Buffer.from(text);
    for (let end = 0; end <= bytes.length; end++) {
      const broken = Buffer.concat([bytes.subarray(0, end), Buffer.from(report)]);
      const result = await rewrite(broken, rewriter(open), [end, end + 50, end + 150]);
      expect([end, result.failure]).toEqual([end, expect.objectContaining({ code: 'BAD_ANSWER' })]);
      expect(result.text).not.toMatch(/LEAK|Exception|<\/wfs:FeatureCollection>|"numberMatched":/);
    }
  });

  test('fails when it is cut short', async () => {
    for (let end = 0; end < text.length; end++) {
      // Nothing marks the end of a CSV file, so only the transport can tell of a missing row.
      if (name === 'CSV' && /(owner|SECRET)\r\n$/.test(text.slice(0, end))) continue;
      expect([end, (await rewrite(text.slice(0, end), rewriter(limited))).failure]).toEqual([
        end,
        expect.any(Error),
      ]);
    }
  });
});

test.each([
  ['1 8 6 8 11 8', '1 8 6 8 10 8'],
  ['5 5 100 15 5 200', '5 5 100 10 5 150'],
])('cuts a line that claims three dimensions and lists %s', async (listed, expected) => {
  const member = gmlMember.replace('<gml:LineString', '$& srsDimension="3"').replace('5 5 77 5', listed);
  const { text } = await rewrite(
    `${gmlHead}${member}</wfs:FeatureCollection>`,
    formats[0]!.rewriter(limited),
  );
  expect(text).toContain(`>${expected}</gml:posList>`);
});

describe('archives and other formats', () => {
  const word = (value: number, length: number) =>
    Buffer.from(Array.from({ length }, (_, at) => (value >>> (8 * at)) & 0xff));
  const signed = (signature: string, ...parts: Buffer[]) =>
    Buffer.concat([Buffer.from(signature, 'latin1'), ...parts]);

  /** As Java writes one: each entry's sizes follow its data. */
  function zipOf(files: Record<string, string>) {
    let entries = Buffer.alloc(0);
    const records = Object.entries(files).map(([name, content]) => {
      const data = deflateRawSync(content, { level: 0 });
      const sizes = Buffer.concat([word(0, 4), word(data.length, 4), word(content.length, 4)]);
      const record = signed(
        'PK\x01\x02',
        Buffer.alloc(12),
        sizes,
        word(name.length, 2),
        Buffer.alloc(12),
        word(entries.length, 4),
        Buffer.from(name),
      );
      const header = signed(
        'PK\x03\x04',
        word(20, 2),
        word(8, 2),
        Buffer.alloc(18),
        word(name.length, 4),
        Buffer.from(name),
      );
      entries = Buffer.concat([entries, header, data, signed('PK\x07\x08', sizes)]);
      return record;
    });
    const [directory, count] = [Buffer.concat(records), word(records.length, 2)];
    return Buffer.concat([
      entries,
      directory,
      signed(
        'PK\x05\x06',
        word(0, 4),
        count,
        count,
        word(directory.length, 4),
        word(entries.length, 4),
        word(0, 2),
      ),
    ]);
  }

  const kept = { 'a.shp': 'PK\x07\x08 is no descriptor here', 'a.dbf': 'rows' };
  const zip = zipOf({ 'wfsrequest.txt': 'RULE PK\x07\x08 and more of the RULE', ...kept });

  test('an archive loses the dump of the request, however it is split', async () => {
    const property = fc.asyncProperty(
      anySplit,
      async (cuts) =>
        void expect((await rewrite(zip, new ShapefileArchive(), cuts)).bytes).toEqual(zipOf(kept)),
    );
    await fc.assert(property, seeded);
  });

  test.each([() => new ShapefileArchive(), () => opaqueCopy])(
    'an appended exception is a failure (%#)',
    async (rewriter) => {
      for (let end = 0; end <= zip.length; end++) {
        const result = await rewrite(
          Buffer.concat([zip.subarray(0, end), Buffer.from(reports[0]!)]),
          rewriter(),
          [end + 45, end + 140],
        );
        expect([end, result.failure, result.text.includes('LEAK')]).toEqual([end, expect.any(Error), false]);
      }
    },
  );
});

describe('a long answer', () => {
  const rewriter = () => formats[0]!.rewriter(open);
  const block = gmlMember.repeat(100);

  test('is read no faster than the client takes it, and is cancelled with it', async () => {
    let blocks = 0;
    function* endless() {
      yield Buffer.from(gmlHead);
      for (; ; blocks++) yield Buffer.from(block);
    }
    const source = Readable.from(endless(), { objectMode: false });
    const body = (await rewriteBody(source, rewriter())) as Readable;
    body.read(1);
    for (let turn = 0; turn < 50; turn++) await nextTurn();
    expect(blocks).toBeLessThan(20);
    body.destroy();
    expect(source.destroyed).toBe(true);
  });

  test('fails its stream when the upstream fails late', async () => {
    const source = new PassThrough();
    source.write(gmlHead + block.repeat(5));
    const body = (await rewriteBody(source, rewriter())) as Readable;
    source.end(reports[0]);
    await expect(body.toArray()).rejects.toMatchObject({ code: 'BAD_ANSWER' });
  });
});

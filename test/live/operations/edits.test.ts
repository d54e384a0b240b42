import { afterAll, expect, test } from 'vitest';
import { handFilter, limits, type Limit } from '../sweep/limits.js';
import { byId, equals, lock, update, wfsDocument } from '../sweep/probes/wfs.js';
import { useJudge } from '../sweep/support.js';
import { cells } from './table.js';

const { live, examine } = useJudge(import.meta.url, {
  normalize: (text) => text.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, 'LOCK'),
});
const layer = 'edit:plots';
const version = '2.0.0';
afterAll(() => live.geoserver.restore(layer));

/** The ids that GeoServer itself has for a filter. */
async function idsWhere(cql_filter?: string): Promise<string[]> {
  const params = {
    request: 'GetFeature',
    version: '1.0.0',
    typeName: layer,
    outputFormat: 'json',
    propertyName: 'code',
    cql_filter,
  };
  return (await live.direct('/wfs', { params })).json.features.map(({ id }) => id).sort();
}

const everyRow = ['plots.1', 'plots.2', 'plots.3', 'plots.4'];
const transaction = (action: string) => wfsDocument('Transaction', version, action);
const filter = (content: string) => `<Filter>${content}</Filter>`;
const lacksCode = (code: string) => `<Not>${equals(version, 'code', code)}</Not>`;
const onOwner = filter(equals(version, 'owner', 'x'));
const withOwner = '<edit:owner>x</edit:owner>';

function plot(code: string, zone: number, [x, y]: number[], more = ''): string {
  const ring = [x, y, x + 0.1, y, x, y + 0.1, x, y].join(' ');
  const shape = `<gml:Polygon srsName="EPSG:4326"><gml:exterior><gml:LinearRing><gml:posList>${ring}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>`;
  return `<edit:plots><edit:geom>${shape}</edit:geom><edit:zone>${zone}</edit:zone><edit:tag>new</edit:tag>${more}<edit:code>${code}</edit:code></edit:plots>`;
}

const insert = (feature: string) => transaction(`<wfs:Insert>${feature}</wfs:Insert>`);
const replace = (id: string, more?: string) =>
  transaction(`<wfs:Replace>${plot('new', 1, [10.2, 45.6], more)}${filter(byId(version, id))}</wfs:Replace>`);
const remove = (where: string) => transaction(`<wfs:Delete typeName="${layer}">${where}</wfs:Delete>`);

type Post = (xml: string) => Promise<string>;

const locking = (operation: string) => ({
  onHidden: lock(operation, version, onOwner),
  async reach(post: Post) {
    const answer = await post(lock(operation, version));
    const id = /lockId="([^"]*)/.exec(answer)[1];
    await live.direct('/wfs', {
      xml: wfsDocument('Transaction', version, '', `lockId="${id}" releaseAction="ALL"`),
    });
    return [...new Set(answer.match(/plots\.\d/g))].sort();
  },
});

/** `reach` tries the edit on every row and tells which it took. `onHidden` is the edit with a hidden attribute in it. */
const edits = {
  Update: {
    onHidden: update(version, 'owner', 'x', ''),
    reach: (post: Post) => post(update(version, 'code', 'new', '')).then(() => idsWhere("code = 'new'")),
  },
  Replace: {
    onHidden: replace('plots.1', withOwner),
    async reach(post: Post) {
      for (const id of everyRow) await post(replace(id));
      return idsWhere("code = 'new'");
    },
  },
  Delete: {
    onHidden: remove(onOwner),
    async reach(post: Post) {
      await post(remove(filter(lacksCode('none'))));
      const left = await idsWhere();
      return everyRow.filter((id) => !left.includes(id));
    },
  },
  LockFeature: locking('LockFeature'),
  GetFeatureWithLock: locking('GetFeatureWithLock'),
  Insert: { onHidden: insert(plot('new', 1, [10.2, 45.6], withOwner)) },
};

async function expectLikeAbsent(xml: string, limit: Limit) {
  const finding = await examine({ request: { path: '/wfs', xml }, writes: true }, limit);
  expect(finding).toMatchObject({ hasTwin: true, leaks: [], refusal: expect.any(String) });
  expect(await idsWhere("owner LIKE 'HUSHMARK%' AND code LIKE 'P-%'")).toEqual(everyRow);
  expect(await idsWhere()).toEqual(everyRow);
}

async function expectInserts(post: Post, isChecked: boolean) {
  expect(await post(insert(plot('good', 1, [10.2, 45.6])))).toContain('totalInserted>1<');
  expect(await post(insert(plot('bad', 2, [9.2, 44.2])))).toContain(
    isChecked ? 'ExceptionReport' : 'totalInserted>1<',
  );
  expect(await idsWhere("code = 'good'")).toHaveLength(1);
  expect(await idsWhere("code = 'bad'")).toHaveLength(isChecked ? 0 : 1);
}

test.each(cells.filter(({ section }) => section === 'Editing'))(
  '$operation, $column: $says',
  async ({ operation, limit, says }) => {
    await live.geoserver.restore(layer);
    const { onHidden, reach } = edits[operation];
    const post = async (xml: string) => (await live.fetch('/wfs', { xml, as: limit.name })).text;
    if (limit.denied || limit.hidden) {
      expect(says).toBe(limit.denied ? 'hidden' : 'yes');
      await expectLikeAbsent(onHidden, limit);
      if (limit.denied) return;
    }
    expect(says).toMatch(/^(yes|–)$/);
    const limitsRows = says === 'yes' && !limit.hidden;
    if (!reach) return expectInserts(post, limitsRows);

    // Under a clip, the shape of `plots.3` is seen cut, and so cannot be replaced.
    const own = operation === 'Replace' && limit === limits.clip ? "code <> 'P-3'" : undefined;
    const permitted = await idsWhere(handFilter(limit.writeLimited ? limits.filter : limit, layer, own));
    expect(permitted.length < everyRow.length).toBe(limitsRows);
    expect(await reach(post)).toEqual(permitted);
  },
);

import { describe, expect, test } from 'vitest';
import { requestsFor, totalOf, useEditing } from '../transaction/support.js';
import { getFeature, hiding, idsIn, refusalIn } from '../wfs/support.js';
import { exceptionOf, expectSameBytes, map } from '../wms/support.js';

const { live, post, start } = useEditing(import.meta.url);
const ann = (path, { params }) => live.fetch(path, { as: 'ann', params });

// The box of this triangle holds rows that the triangle does not, so an index alone lets them through.
const allowedArea = 'SRID=4326;POLYGON((10 45,13 47,10 47,10 45))';
const limits = {
  'an area': { allowedArea },
  'a clip': { allowedArea, spatialFilterType: 'CLIP' },
  'a filter with a function': { cqlFilterRead: "strMatches(tag, '.*01') = true" },
};
const hiddenRow = { 'demo:permits': 2, 'demo:wells': 4, 'demo:parcels': 4 };

/** Filters that fail on one row, and match every other. */
function probes(layer, row) {
  const isRow = `strEndsWith(tag, '0${row}')`;
  const parse = `abs(if_then_else(${isRow}, 'x', '1')) = 1`;
  return layer === 'demo:permits' ? [parse, '10 / (zone - 2) <> 77'] : [parse];
}

async function limitTo(layer, layerDetails) {
  const [workspace, name] = layer.split(':');
  await live.setRules({ access: 'ALLOW', roleName: 'EDITOR', workspace, layer: name, layerDetails });
}

describe.each(Object.keys(hiddenRow))('a filter that fails on a hidden row of %s', (layer) => {
  test.each(Object.keys(limits))('gets the permitted rows under %s', async (limit) => {
    await limitTo(layer, limits[limit]);
    const permitted = idsIn(await ann('/wfs', getFeature(layer)));
    expect(permitted).not.toEqual([]);
    expect(permitted).not.toContain(`${layer.split(':')[1]}.${hiddenRow[layer]}`);
    const picture = await ann('/wms', { params: map({ layers: layer }) });
    for (const cql_filter of probes(layer, hiddenRow[layer])) {
      expect(idsIn(await ann('/wfs', getFeature(layer, { cql_filter })))).toEqual(permitted);
      expectSameBytes(await ann('/wms', { params: map({ layers: layer, cql_filter }) }), picture);
    }
  });

  test('does fail where the row is not hidden', async () => {
    for (const cql_filter of probes(layer, hiddenRow[layer])) {
      const { text } = await live.direct('/wfs', getFeature(layer, { cql_filter }));
      expect(text).toContain('Exception');
    }
  });
});

test.each([
  "name LIKE 'Ed\\\\'",
  "name ILIKE 'Ed\\\\'",
  "strEndsWith(name, 'Ed\\') = true",
  "tag LIKE '%03' AND name = strLength(tag)",
  "tag LIKE '%03' AND strLength(tag) IN (name, code)",
  "tag LIKE '%03' AND zone BETWEEN 0 AND name",
])('the database does not get to fail on a hidden row for %s', async (cql_filter) => {
  await limitTo('demo:permits', limits['a filter with a function']);
  const request = getFeature('demo:permits', { cql_filter });
  expect((await live.direct('/wfs', request)).text).toContain('Exception');
  expect(idsIn(await ann('/wfs', request))).toEqual([]);
});

describe('a computation under a limit on rows', () => {
  const name = (tag) => `<${tag}>zone</${tag}>`;
  const divides = (tag = 'PropertyName') =>
    `<Filter><PropertyIsNotEqualTo><Div><Literal>10</Literal><Sub>${name(tag)}<Literal>2</Literal></Sub></Div>
      <Literal>77</Literal></PropertyIsNotEqualTo></Filter>`;

  test('picks the rows of an edit', async () => {
    await start('edit:plots', { allowedArea });
    const { transaction, update } = requestsFor('edit:plots');
    expect(totalOf(await post(transaction(update({ name: 'Renamed' }, divides()))), 'Updated')).toBe(1);
  });

  test('is counted rightly when the attributes that it reads are not asked for', async () => {
    await limitTo('demo:permits', { cqlFilterRead: 'zone = 1', ...hiding('demo:permits', 'zone') });
    const params = {
      outputFormat: 'json',
      propertyName: 'name',
      cql_filter: "strMatches(tag, 'ROW.*') = true",
    };
    const { json } = await ann('/wfs', getFeature('demo:permits', { ...params, count: 1 }));
    expect(json.numberMatched).toBe(2);
    expect(json.features.map(({ properties }) => properties)).toEqual([{ name: 'North Plot' }]);
  });

  test('gets an empty page past the end', async () => {
    await limitTo('demo:permits', { cqlFilterRead: 'zone = 1' });
    const params = { cql_filter: 'zone + 1 = 2', count: 10, startIndex: 10 };
    expect(idsIn(await ann('/wfs', getFeature('demo:permits', params)))).toEqual([]);
  });

  test('is counted on a page past the end', async () => {
    await limitTo('demo:permits', { cqlFilterRead: 'zone = 1' });
    const params = { cql_filter: 'zone + 1 = 2', count: 10, startIndex: 10 };
    const page = (more = {}) => ann('/wfs', getFeature('demo:permits', { ...params, ...more }));
    for (const resultType of ['results', 'hits']) {
      expect((await page({ resultType })).text).toContain('numberMatched="2" numberReturned="0"');
    }
    const { json } = await page({ outputFormat: 'json' });
    expect(json).toMatchObject({ features: [], totalFeatures: 2, numberMatched: 2, numberReturned: 0 });
  });

  test('is refused in a style', async () => {
    await limitTo('demo:permits', { allowedArea });
    const sld_body = `<StyledLayerDescriptor version="1.0.0"><NamedLayer><Name>demo:permits</Name><UserStyle>
      <FeatureTypeStyle><Rule>${divides()}<PolygonSymbolizer/></Rule></FeatureTypeStyle>
      </UserStyle></NamedLayer></StyledLayerDescriptor>`;
    const reply = await ann('/wms', { params: map({ sld_body }) });
    expect(exceptionOf(reply).message).toContain('cannot compute with attributes');
  });

  test('is refused in a join', async () => {
    await live.setRules(
      { access: 'ALLOW', workspace: 'edit', layer: 'plots', layerDetails: { allowedArea } },
      { access: 'ALLOW' },
    );
    const join = (cql_filter) =>
      ann(
        '/wfs',
        getFeature(undefined, { typeNames: 'edit:plots,edit:springs', aliases: 'p,s', cql_filter }),
      );
    expect(idsIn(await join('p.zone = s.zone'))).not.toEqual([]);
    const refusal = refusalIn(await join('p.zone = s.zone AND 10 / (p.zone - 2) <> 77'));
    expect(refusal.text).toContain('cannot be applied to this join');
  });
});

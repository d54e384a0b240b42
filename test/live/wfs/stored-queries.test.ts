import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { boxes, useLive } from '../support/index.js';
import { allow } from '../support/rules.js';
import { areaOf, clippedTo, featuresIn, getFeature, hiding, idsIn, refusalIn } from './support.js';

const live = useLive(import.meta.url, { catalog: 'rest', env: { FENCELINE_FORWARD_AS: 'service' } });
const ask = (request: string, params = {}) => ({
  params: { service: 'WFS', version: '2.0.0', request, ...params },
});
const namespaces = `xmlns:wfs="http://www.opengis.net/wfs/2.0" xmlns:fes="http://www.opengis.net/fes/2.0" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:demo="http://fenceline.example/demo"`;

describe('stored queries', () => {
  const definitions = {
    byOwner: [
      'xs:string',
      '<fes:PropertyIsEqualTo><fes:ValueReference>owner</fes:ValueReference><fes:Literal>${value}</fes:Literal></fes:PropertyIsEqualTo>',
    ],
    byName: [
      'xs:string',
      '<fes:PropertyIsEqualTo><fes:ValueReference>name</fes:ValueReference><fes:Literal>${value}</fes:Literal></fes:PropertyIsEqualTo>',
    ],
    within: [
      'gml:AbstractGeometryType',
      '<fes:Within><fes:ValueReference>geom</fes:ValueReference>${value}</fes:Within>',
    ],
  };
  const create = (id: string, [type, filter]: string[]) => ({
    xml: `<wfs:CreateStoredQuery ${namespaces} service="WFS" version="2.0.0"><wfs:StoredQueryDefinition id="${id}">
      <wfs:Parameter name="value" type="${type}"/>
      <wfs:QueryExpressionText returnFeatureTypes="demo:parcels" language="urn:ogc:def:queryLanguage:OGC-WFS::WFSQueryExpression" isPrivate="false">
      <wfs:Query typeNames="demo:parcels"><fes:Filter>${filter}</fes:Filter></wfs:Query>
      </wfs:QueryExpressionText></wfs:StoredQueryDefinition></wfs:CreateStoredQuery>`,
  });
  const run = (id: string, value: string) =>
    live.fetch('/wfs', ask('GetFeature', { storedQuery_id: id, value }));
  const limited = allow('demo:parcels', { ...hiding('demo:parcels', 'owner'), cqlFilterRead: 'zone <> 1' });

  beforeAll(async () => {
    for (const [id, definition] of Object.entries(definitions)) {
      expect((await live.fetch('/wfs', { as: 'admin', ...create(id, definition) })).text).toContain(
        'status="OK"',
      );
    }
  });
  afterAll(async () => {
    for (const id of Object.keys(definitions)) {
      const { text } = await live.fetch('/wfs', {
        as: 'admin',
        ...ask('DropStoredQuery', { storedQuery_id: id }),
      });
      expect(text).toContain('status="OK"');
    }
  });

  test('run side by side', async () => {
    await live.setRules(limited);
    const replies = await Promise.all(Array.from({ length: 24 }, () => run('byName', "O'Brien & <Sons>")));
    expect(replies.map(idsIn)).toEqual(Array(24).fill(['parcels.4']));
  });

  test('run under the limits, with parameters that stay text', async () => {
    await live.setRules(limited);
    const reply = await run('byName', "O'Brien & <Sons>");
    expect(idsIn(reply)).toEqual(['parcels.4']);
    expect(reply.text).not.toContain('HUSHMARK');
    expect(idsIn(await run('byName', 'Alder Meadow'))).toEqual([]);
    expect(refusalIn(await live.fetch('/wfs', ask('GetFeature', { storedQuery_id: 'byName' }))).locator).toBe(
      'value',
    );
  });

  test('take a geometry, as a key and in XML', async () => {
    await live.setRules(limited);
    const box =
      '<gml:Envelope srsName="EPSG:4326"><gml:lowerCorner>10 45.5</gml:lowerCorner><gml:upperCorner>11 46</gml:upperCorner></gml:Envelope>';
    const xml = `<wfs:GetFeature ${namespaces} service="WFS" version="2.0.0"><wfs:StoredQuery id="within"><wfs:Parameter name="value">${box}</wfs:Parameter></wfs:StoredQuery></wfs:GetFeature>`;
    expect(idsIn(await run('within', box))).toEqual(['parcels.2']);
    expect(idsIn(await live.fetch('/wfs', { xml }))).toEqual(['parcels.2']);
  });

  test.each(['ListStoredQueries', 'DescribeStoredQueries'])(
    '%s leaves out what names a hidden type or attribute',
    async (request) => {
      const listed = async () => (await live.fetch('/wfs', ask(request))).text;
      await live.setRules(limited);
      expect(await listed()).toMatch(/GetFeatureById.*byName/s);
      expect(await listed()).not.toMatch(/owner|wells|example\/other|geoserver\.invalid/i);
      await live.setRules(allow('other:lakes'));
      expect(await listed()).not.toMatch(/byName|parcels|example\/demo/);
    },
  );

  test('a hidden one is answered like an absent one, and only administrators manage them', async () => {
    await live.setRules(limited);
    const direct = refusalIn(await live.direct('/wfs', ask('GetFeature', { storedQuery_id: 'byOwnez' })));
    expect(refusalIn(await run('byOwner', 'x'))).toEqual({
      ...direct,
      text: direct.text.replace('Ownez', 'Owner'),
    });
    expect((await live.fetch('/wfs', create('mine', definitions.byName))).status).toBe(401);
    expect((await live.fetch('/wfs', ask('DropStoredQuery', { storedQuery_id: 'byName' }))).status).toBe(401);
  });
});

describe('joins', () => {
  const join = (params = {}) =>
    getFeature('', {
      typeNames: 'edit:plots,edit:springs',
      aliases: 'p,s',
      cql_filter: 'p.zone = s.zone',
      ...params,
    });
  const plots = allow('edit:plots', {
    ...hiding('edit:plots', 'code'),
    ...clippedTo(boxes.field),
    cqlFilterRead: 'zone = 1',
  });
  const springs = allow('edit:springs', { ...hiding('edit:springs', 'owner'), allowedArea: areaOf(boxes.a) });

  const joinsSent = () =>
    live.geoserver.seen.filter((request) => JSON.stringify(request).includes('aliases'));

  test('put each side under its own limits', async () => {
    await live.setRules(plots, springs);
    const reply = await live.fetch('/wfs', join());
    expect(idsIn(reply)).toEqual(['plots.1', 'plots.3', 'springs.1', 'springs.1']);
    expect(reply.text).toContain('numberMatched="2"');
    expect(joinsSent()).toHaveLength(1);
    expect(reply.text).not.toMatch(/P-\d|HUSHMARK_edit_springs|12\.2/);
  });

  test('are read from XML, by the names of the types', async () => {
    await live.setRules(allow('edit:plots', { cqlFilterRead: "code = 'P-1' OR code = 'P-2'" }), springs);
    const xml = `<wfs:GetFeature ${namespaces} service="WFS" version="2.0.0"><wfs:Query typeNames="edit:plots edit:springs"><fes:Filter>
      <fes:Intersects><fes:ValueReference>edit:plots/geom</fes:ValueReference><fes:ValueReference>edit:springs/edit:geom</fes:ValueReference></fes:Intersects>
      </fes:Filter></wfs:Query></wfs:GetFeature>`;
    expect(featuresIn(await live.fetch('/wfs', { xml })).map(({ id }) => id)).toEqual([
      'plots.1',
      'springs.1',
    ]);
  });

  test.each([
    { cql_filter: 'p.tag = s.owner' },
    { cql_filter: 'INTERSECTS(p.geom, s.geom)' },
    { outputFormat: 'json' },
    { typeNames: 'edit:plots,edit:roads' },
  ])('are refused where a limit could not hold: %j', async (params) => {
    await live.setRules(plots, springs);
    expect([400, 403]).toContain(refusalIn(await live.fetch('/wfs', join(params))).status);
    expect(joinsSent()).toEqual([]);
  });
});

import { expect, test } from 'vitest';
import { probeLayers } from '../../../src/diagnosis/check/probes.js';
import { printCheck } from '../../../src/diagnosis/print.js';
import { accountAuthorization } from '../support/environment.js';
import { useLive } from '../support/index.js';

const live = useLive(import.meta.url);
const readOnly = (...names) => names.map((name) => ({ name, access: 'READONLY' }));
const allow = (layer, layerDetails?, roleName?) => ({
  access: 'ALLOW',
  workspace: 'demo',
  layer,
  layerDetails,
  roleName,
});
const report = async () => (await live.admin('/api/check')).json;

test('sound rules get notes alone', async () => {
  await live.setRules(
    allow('wells', {
      cqlFilterRead: 'zone = 1',
      attributes: readOnly('the_geom', 'name'),
      allowedStyles: ['wells_plain', 'point'],
    }),
    allow('parcels', { attributes: readOnly('geom'), defaultStyle: 'outline', allowedStyles: ['outline'] }),
    { access: 'ALLOW', layer: 'overview' },
    { access: 'ALLOW', layer: 'elsewhere', instance: 'other' },
  );
  const answer = await report();
  expect(answer).toMatchObject({ ok: true, counts: { error: 0, warning: 0 } });
  expect(printCheck(answer)).toMatch(/lets anonymous requests read (\d+) of the \1 layers tried/);
});

test('each mistake is found, with its rule', async () => {
  const mistakes = [
    [allow('Parcels'), 'missing-layer', /demo:Parcels, which is not published \(demo:parcels is\)/],
    [{ access: 'DENY', workspace: 'nowhere' }, 'missing-layer', /workspace nowhere/],
    [{ access: 'DENY', layer: 'demo:wells' }, 'missing-layer', /field of its own/],
    [allow('wells', { defaultStyle: 'gone' }, 'A'), 'missing-style', /gone/],
    [allow('wells', { attributes: readOnly('the_geom', 'Depth') }, 'B'), 'missing-attribute', /Depth/],
    [allow('wells', { cqlFilterRead: 'height > 1' }, 'C'), 'missing-attribute', /read filter .* height/],
    [allow('wells', { attributes: [{ name: 'owner', access: 'NONE' }] }, 'D'), 'geometry-hidden', /the_geom/],
    [
      allow('parcels', { attributes: readOnly('geom', 'zone') }, 'A'),
      'style-draws-hidden-attribute',
      /owner .* parcels_labels .* cannot use/,
    ],
    [
      allow('parcels', { attributes: readOnly('geom'), allowedStyles: ['parcels_zone'] }, 'B'),
      'style-draws-hidden-attribute',
      /zone .* maps show/,
    ],
    [{ access: 'ALLOW', workspace: 'demo', request: 'Transaction' }, 'upstream-write', /read-only/],
  ];
  const rules = await live.setRules(...mistakes.map(([rule]) => rule));
  const { ok, findings } = await report();
  expect(ok).toBe(false);
  for (const [index, [, code, message]] of mistakes.entries()) {
    expect(findings).toContainEqual(
      expect.objectContaining({ code, ruleIds: [rules[index].id], message: expect.stringMatching(message) }),
    );
  }
});

test('an account that may write is found out, and GeoServer runs nothing', async () => {
  const catalog = live.app.catalogs.current();
  const layer = catalog.layers.get('edit:springs');
  const answers = [];
  const send = async ({ path, params, xml }) => {
    const reply = await live.direct(path, { params, xml, headers: { authorization: accountAuthorization } });
    answers.push(reply.text);
    return { status: reply.status, peek: async () => reply.body, discard() {} };
  };
  const narrowed = {
    layers: new Map([['', layer]]),
    namespaces: catalog.namespaces,
    describe: () => catalog.describe(layer),
  };
  expect((await probeLayers(narrowed, send)).writes).toEqual([{ layer, refusal: undefined }]);
  expect(answers.at(-1)).toMatch(/ExceptionReport[^]*lockID/);
});

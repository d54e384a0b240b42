import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { IndexedCatalog } from '../../src/catalog/catalog.js';

const group = (name, ...members) => ({
  name,
  mode: 'SINGLE',
  styles: new Map(),
  members: members.map((member) => ({ kind: /inner|outer/.test(member) ? 'group' : 'layer', name: member })),
});

const listing = {
  defaultWorkspace: 'main',
  namespaces: new Map(),
  advertisedUrls: [],
  layers: ['a:wells', 'main:wells', 'a:lakes', 'main:roads', 'a:main:roads'],
  groups: [
    group('outer', 'main:inner', 'a:lakes', 'a:removed'),
    group('main:inner', 'main:roads', 'outer'),
    group('lakes', 'a:wells'),
    group('a:local', 'a:wells'),
  ],
};

const build = (describe?, detailLifetime = 60_000) =>
  new IndexedCatalog({ listing, describe }, { version: 1, detailLifetime });
const catalog = build();
const named = (name) => catalog.layers.get(name) ?? catalog.groups.get(name);
const names = (list) => list.map(({ qualifiedName }) => qualifiedName);

test.each([
  ['wells', {}, ['main:wells', 'a:wells']],
  [':wells', {}, ['main:wells', 'a:wells']],
  ['Wells', {}, []],
  ['a:wells', {}, ['a:wells']],
  ['main:roads', {}, ['main:roads']],
  ['lakes', {}, ['a:lakes', 'lakes']],
  ['inner', {}, ['main:inner']],
  ['local', {}, []],
  ['constructor', {}, []],
  ['wells', { workspace: 'a' }, ['a:wells']],
  ['main:wells', { workspace: 'a' }, []],
  ['roads', { workspace: 'a' }, []],
  ['local', { workspace: 'a' }, ['a:local']],
  ['lakes', { workspace: 'a' }, ['a:lakes', 'lakes']],
  ['lakes', { workspace: 'a', published: 'a:wells' }, []],
  ['wells', { workspace: 'a', published: 'a:wells' }, ['a:wells']],
  ['lakes', { published: 'lakes' }, ['lakes']],
  ['roads', { published: 'outer' }, ['main:roads']],
  ['wells', { published: 'outer' }, []],
])('%s in the scope %j means %j', (name, { workspace, published }, meanings) => {
  expect(names(catalog.candidates(name, { workspace, published: named(published) }))).toEqual(meanings);
});

test('links nested groups, leaving out unknown members and cycles', () => {
  expect(names(named('outer').members.map(({ published }) => published))).toEqual(['main:inner', 'a:lakes']);
  expect(names(catalog.groupsHolding(named('main:roads')))).toEqual(['main:inner', 'outer']);
  expect(catalog.groupsHolding(named('outer'))).toEqual([]);
});

test('shares the load of a detail, and keeps the answer but not a failure', async () => {
  const describe = vi.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue({ type: 'raster' });
  const lazy = build(describe);
  const ask = () => lazy.describe(named('a:wells'));
  await Promise.all([expect(ask()).rejects.toThrow('down'), expect(ask()).rejects.toThrow('down')]);
  expect(await ask()).toBe(await ask());
  expect(describe).toHaveBeenCalledTimes(2);
});

test('loads a detail again when it has expired', async () => {
  const lazy = build(vi.fn().mockResolvedValueOnce('old').mockResolvedValue('new'), 1);
  await lazy.describe(named('a:wells'));
  await setTimeout(20);
  expect(await lazy.describe(named('a:wells'))).toBe('new');
});

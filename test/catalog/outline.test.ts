import { expect, test } from 'vitest';
import { outlineOf } from '../../src/catalog/ogc/outline.js';

const entry = (name, fields = {}) => ({ name, isLayer: false, styles: [], children: [], ...fields });
const roads = entry('ws:roads', { isLayer: true, styles: ['line'] });

test.each([
  { what: 'a layer in a folder', entry: entry(undefined, { children: [roads] }), groups: [] },
  {
    what: 'a group with no generated style',
    entry: entry('ws:base', { styles: ['night'] }),
    groups: [{ name: 'ws:base', styles: ['night'] }],
  },
  { what: 'a name with no prefix', entry: entry('base', { isLayer: true }), groups: [{ name: 'base' }] },
  {
    what: 'a container',
    entry: entry(undefined, { styles: ['default-style-ws:box'], children: [roads] }),
    groups: [{ name: 'ws:box', container: true, styles: [], children: [{ name: 'ws:roads' }] }],
  },
])('sorts $what', ({ entry, groups }) => {
  const outline = outlineOf([roads, entry]);
  expect([...outline.layers.keys()]).toEqual(['ws:roads']);
  expect([...outline.groups.values()]).toMatchObject(groups);
});

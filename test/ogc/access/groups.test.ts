import { expect, test } from 'vitest';
import { createAccess } from '../../../src/ogc/access/access.js';
import { box, callerWith, catalogOf, policyOf } from '../../policy/builders.js';

const catalog = catalogOf(['w:loose', 'w:held', 'w:twice', 'w:inside', 'w:browse', 'w:band'], {
  single: ['SINGLE', 'w:loose'],
  'w:named': ['NAMED', 'w:held', 'w:twice', 'single'],
  folder: ['CONTAINER', 'w:twice'],
  opaque: ['OPAQUE_CONTAINER', 'w:inside'],
  eo: ['EO', 'w:browse', 'w:band'],
  plain: ['SINGLE', 'w:browse'],
});

/** An area from `west` to `east`. */
const limit = (layer, [west, east], { roleName, ...limits } = {}) => ({
  access: 'LIMIT',
  layer,
  roleName,
  limits: { allowedArea: box(west, 0, east, 1), ...limits },
});
const deny = (layer, roleName?) => ({ access: 'DENY', layer, roleName });
const spanOf = (area) => area && [area.bounds[0], area.bounds[2]];

// Every case ends with a rule that allows all. `path` is the groups, outermost first, and then what is decided.
test.each([
  {
    what: "a group's area narrows its member",
    rules: [limit('plain', [0, 4]), limit('browse', [2, 6])],
    path: 'plain w:browse',
    area: [2, 4],
  },
  {
    what: "a group's clip makes the whole a clip",
    rules: [limit('plain', [0, 4], { spatialFilterType: 'CLIP' }), limit('browse', [2, 6])],
    path: 'plain w:browse',
    clipArea: [2, 4],
  },
  {
    what: 'nested groups narrow in turn',
    rules: [limit('named', [0, 4]), limit('single', [3, 9])],
    path: 'w:named single w:loose',
    area: [3, 4],
  },
  {
    what: 'the container of the outermost group counts',
    rules: [limit('named', [0, 4])],
    path: 'single w:loose',
    area: [0, 4],
  },
  {
    what: 'each role is narrowed before they unite',
    rules: [
      limit('plain', [0, 2], { roleName: 'A' }),
      limit('browse', [1, 9], { roleName: 'A' }),
      limit('plain', [2, 9], { roleName: 'B' }),
      limit('browse', [0, 3], { roleName: 'B' }),
    ],
    path: 'plain w:browse',
    area: [1, 3],
  },
  {
    what: 'a role without an area lifts it',
    rules: [limit('plain', [0, 2], { roleName: 'A' })],
    path: 'plain w:browse',
  },
  {
    what: "a role that is denied the group takes the others' area",
    rules: [deny('plain', 'B'), limit('plain', [0, 2], { roleName: 'A' })],
    path: 'plain w:browse',
    area: [0, 2],
  },
  {
    what: "a group's mode reaches its member",
    rules: [{ layer: 'plain', limits: { catalogMode: 'MIXED' } }],
    path: 'plain w:browse',
    catalogMode: 'MIXED',
  },
  { what: 'a denied group denies its member', rules: [deny('plain')], path: 'plain w:browse', grant: 'DENY' },
  {
    what: 'an allowed group does not allow its member',
    rules: [deny('browse')],
    path: 'plain w:browse',
    grant: 'DENY',
  },

  {
    what: 'a SINGLE group has no bearing on direct access',
    rules: [limit('plain', [0, 4])],
    path: 'w:browse',
  },
  { what: 'a NAMED group has', rules: [limit('named', [0, 4])], path: 'w:held', area: [0, 4] },
  {
    what: 'so it has on tiles',
    rules: [limit('named', [0, 4])],
    path: 'w:held',
    service: 'WMTS',
    area: [0, 4],
  },
  { what: 'but not on WFS', rules: [limit('named', [0, 4])], path: 'w:held', service: 'WFS' },
  {
    what: 'two containers intersect',
    rules: [limit('named', [0, 4]), limit('folder', [3, 9])],
    path: 'w:twice',
    area: [3, 4],
  },
  {
    what: 'a container without an area lifts that of the other',
    rules: [limit('named', [0, 4])],
    path: 'w:twice',
  },
  {
    what: 'a denied container neither hides nor lifts',
    rules: [limit('named', [0, 4]), deny('folder')],
    path: 'w:twice',
    area: [0, 4],
  },
  { what: "an opaque group's member is denied by name", path: 'w:inside', grant: 'DENY' },
  { what: 'but not through the group', path: 'opaque w:inside' },
  { what: 'nor in WFS', path: 'w:inside', service: 'WFS' },
  { what: 'an EO group is denied with its root', rules: [deny('browse')], path: 'eo', grant: 'DENY' },
  { what: 'but not with a band', rules: [deny('band')], path: 'eo' },

  { what: 'the ACL closes a global group', layers: { 'plain.r': 'C' }, path: 'plain', grant: 'DENY' },
  { what: "a SINGLE group's ACL leaves its member alone", layers: { 'plain.*.r': 'C' }, path: 'w:browse' },
  {
    what: "a container's ACL closes its member",
    layers: { 'folder.*.r': 'C' },
    path: 'w:twice',
    grant: 'DENY',
  },
  { what: 'or opens it', layers: { '*.*.r': 'C', 'folder.r': 'A' }, path: 'w:twice' },
  {
    what: 'for maps alone',
    layers: { '*.*.r': 'C', 'folder.r': 'A' },
    path: 'w:twice',
    service: 'WFS',
    grant: 'DENY',
  },
  {
    what: 'one container that allows suffices',
    layers: { 'folder.r': 'C', 'w.named.r': 'A' },
    path: 'w:twice',
  },
  {
    what: "the member's own rule wins",
    layers: { 'w.named.r': 'A', 'w.held.r': 'C' },
    path: 'w:held',
    grant: 'DENY',
  },
  {
    what: "its workspace's rule wins over a global group's",
    layers: { 'folder.r': 'A', 'w.*.r': 'C' },
    path: 'folder w:twice',
    grant: 'DENY',
  },
  { what: "but not over a workspace group's", layers: { 'w.named.r': 'A', 'w.*.r': 'C' }, path: 'w:held' },
  {
    what: "an opaque group's ACL opens its member within it",
    layers: { '*.*.r': 'C', 'opaque.r': 'A' },
    path: 'opaque w:inside',
  },
])(
  '$what',
  async ({
    rules = [],
    layers,
    path,
    service = 'WMS',
    grant = 'ALLOW',
    area = null,
    clipArea = null,
    catalogMode = null,
  }) => {
    const through = path.split(' ').map(catalog.get);
    const published = through.pop();
    const access = createAccess({
      policy: policyOf([...rules, {}], { layers }),
      catalog,
      caller: callerWith({ roles: ['A', 'B'] }),
    });
    const decision = await access.decide({ service, request: 'GetMap' }, published, through);
    expect({ ...decision, area: spanOf(decision.area), clipArea: spanOf(decision.clipArea) }).toMatchObject({
      grant,
      area,
      clipArea,
      catalogMode,
    });
  },
);

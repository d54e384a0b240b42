import fc from 'fast-check';
import { box } from './builders.js';

// Few values, shared between fields, so that rules overlap and their hashes collide.

const rarely = (arbitrary, oneIn = 5) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const anyOf = (...values) => fc.constantFrom(...values);

const roles = ['a', 'b', 'c', 'ROLE_AUTHENTICATED', 'ROLE_ANONYMOUS'];
export const days = ['2026-01-01', '2026-01-02', '2026-01-03', '2026-01-04'];

/** The centre of every cell that boxes are made of. */
export const points = [0.5, 1.5, 2.5].flatMap((x) => [0.5, 1.5, 2.5].map((y) => [x, y]));
const span = anyOf([0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]);
const area = fc.tuple(span, span).map(([[west, east], [south, north]]) => box(west, south, east, north));

const limitFields = {
  allowedArea: fc.option(area, { nil: undefined }),
  spatialFilterType: rarely(anyOf('CLIP', 'INTERSECT'), 2),
  catalogMode: rarely(anyOf('HIDE', 'MIXED', 'CHALLENGE'), 2),
};

const filter = fc.option(anyOf('zone = 1', 'zone = 2', 'zone = 1 OR zone = 3'), { nil: undefined });
const attribute = fc.record({ name: anyOf('x', 'y', 'z'), access: anyOf('NONE', 'READONLY', 'READWRITE') });
const details = fc.record({
  ...limitFields,
  cqlFilterRead: filter,
  cqlFilterWrite: filter,
  defaultStyle: fc.option(anyOf('s', 't'), { nil: undefined }),
  allowedStyles: fc.option(fc.subarray(['s', 't', 'u'], { minLength: 1 }), { nil: undefined }),
  attributes: fc.option(fc.uniqueArray(attribute, { minLength: 1, selector: ({ name }) => name }), {
    nil: undefined,
  }),
});

export const ruleContent = fc
  .record({
    userName: rarely(anyOf('a', 'b'), 8),
    roleName: fc.option(anyOf(...roles), { nil: undefined }),
    instance: rarely(anyOf('default-gs', 'a'), 10),
    addressRange: rarely(anyOf('10.0.0.0/8', '10.1.0.0/16', '10.1.2.3/32', '0.0.0.0/0', '2001:db8::/32'), 6),
    validAfter: rarely(anyOf(...days), 10),
    validBefore: rarely(anyOf(...days), 10),
    service: rarely(anyOf('WMS', 'wfs', 'GWC', 'WMTS'), 6),
    request: rarely(anyOf('GetMap', 'getfeature'), 8),
    subfield: rarely(anyOf('a', 'B'), 15),
    workspace: rarely(anyOf('a', 'b')),
    layer: rarely(anyOf('a', 'b'), 4),
    access: anyOf('ALLOW', 'ALLOW', 'LIMIT', 'LIMIT', 'DENY'),
    limits: fc.option(fc.record(limitFields), { nil: undefined }),
    layerDetails: fc.option(details, { nil: undefined }),
  })
  .map((rule) => ({
    ...rule,
    limits: rule.access === 'DENY' ? undefined : rule.limits,
    layerDetails: rule.access === 'ALLOW' ? rule.layerDetails : undefined,
  }));

export const ruleContents = fc.array(ruleContent, { maxLength: 25, size: 'max' });

export const query = fc.record({
  user: anyOf('a', 'b', 'c', undefined),
  roles: fc.shuffledSubarray(roles),
  instance: rarely(anyOf('a')),
  ip: anyOf(undefined, '10.1.2.3', '10.1.9.9', '10.9.9.9', '192.0.2.1', '2001:db8::1', '::1'),
  date: anyOf(...days),
  service: anyOf('wms', 'WFS', 'WMTS'),
  request: anyOf('GetMap', 'GetFeature'),
  subfield: rarely(anyOf('A', 'b')),
  workspace: anyOf('a', 'b', undefined),
  layer: anyOf('a', 'b', 'c'),
});

export const queries = fc.array(query, { minLength: 8, maxLength: 8 });

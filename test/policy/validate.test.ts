import { expect, test } from 'vitest';
import { RuleError } from '../../src/policy/rule-error.js';
import { validateAdminRule, validateRule } from '../../src/policy/validate.js';
import { box } from './builders.js';

const details = (layerDetails) => ({ layer: 'wells', layerDetails });
const area = box(0, 0, 1, 1);

test.each([
  {
    what: 'wildcards',
    rule: { userName: '', roleName: '*', addressRange: ' * ', validAfter: ' ' },
    stored: {},
  },
  { what: 'padding', rule: { layer: ' a b.é ', service: 'wMs' }, stored: { layer: 'a b.é', service: 'wMs' } },
  {
    what: 'empty parts',
    rule: {
      limits: { allowedArea: '' },
      ...details({ cqlFilterRead: ' ', allowedStyles: [''], attributes: [] }),
    },
    stored: { layer: 'wells' },
  },
  {
    what: 'misplaced parts that restrict nothing',
    rule: {
      access: 'DENY',
      limits: { spatialFilterType: 'INTERSECT' },
      layerDetails: { layerType: 'VECTOR' },
    },
    stored: { access: 'DENY' },
  },
  {
    what: 'repeated styles',
    rule: details({ allowedStyles: ['a', 'b', 'a'] }),
    stored: details({ allowedStyles: ['a', 'b'] }),
  },
  { what: 'the text of a filter and an area', rule: details({ cqlFilterRead: 'a=1\n', allowedArea: area }) },
  { what: 'limits on an ALLOW', rule: { limits: { allowedArea: area } } },
  { what: 'a LIMIT without limits', rule: { access: 'LIMIT' } },
  { what: 'an IPv6 range', rule: { addressRange: '2001:db8::/32' } },
  { what: 'a single address', rule: { addressRange: '192.0.2.7' } },
  { what: 'a leap day', rule: { validBefore: '2028-02-29' } },
])('takes $what', ({ rule, stored = rule }) => {
  expect(validateRule({ access: 'ALLOW', ...rule })).toStrictEqual({ access: 'ALLOW', ...stored });
});

test.each([
  ...[
    '10.0.0.0/33',
    '10.0.0/8',
    '010.0.0.0/8',
    '10.0.0.256/32',
    '10.0.0.0/',
    '10.0.0.0/-1',
    '::/129',
    'fe80::1%eth0/64',
    'local',
  ].map((addressRange) => [{ addressRange }, 'addressRange', /CIDR/]),
  [{ validAfter: '2026-02-30' }, 'validAfter', /yyyy-MM-dd/],
  [{ validBefore: '1.2.2026' }, 'validBefore', /yyyy-MM-dd/],
  [{ userName: 'a\0b' }, 'userName', /control character/],
  [details({ cqlFilterRead: 'a = 1 AND\nb = = 2' }), 'layerDetails.cqlFilterRead', /line 2, column 5/],
  [details({ cqlFilterWrite: 'a =' }), 'layerDetails.cqlFilterWrite', /column/],
  [details({ allowedArea: 'POLYGON((0 0, 1 x' }), 'layerDetails.allowedArea', /column/],
  [{ limits: { allowedArea: `SRID=999999;${area}` } }, 'limits.allowedArea', /999999/],
  [{ limits: { allowedArea: 'POINT(1 1)' } }, 'limits.allowedArea', /POLYGON/],
  [{ access: 'DENY', limits: { allowedArea: area } }, 'limits', /DENY/],
  [{ access: 'LIMIT', ...details({ cqlFilterRead: 'a = 1' }) }, 'layerDetails', /ALLOW/],
  [{ layerDetails: { cqlFilterRead: 'a = 1' } }, 'layerDetails', /name a layer/],
  [details({ attributes: [{ name: ' ', access: 'NONE' }] }), 'layerDetails.attributes', /no name/],
  [
    details({
      attributes: [
        { name: 'a', access: 'NONE' },
        { name: 'a', access: 'READONLY' },
      ],
    }),
    'layerDetails.attributes',
    /both/,
  ],
])('refuses %j', (rule, field, message) => {
  const validate = () => validateRule({ access: 'ALLOW', ...rule });
  expect(validate).toThrow(RuleError);
  expect(validate).toThrow(expect.objectContaining({ field, message: expect.stringMatching(message) }));
});

test('checks an admin rule in the same way', () => {
  expect(validateAdminRule({ access: 'ADMIN', roleName: ' A ', workspace: '*' })).toStrictEqual({
    access: 'ADMIN',
    roleName: 'A',
  });
  expect(() => validateAdminRule({ access: 'ADMIN', addressRange: 'x' })).toThrow(/addressRange/);
});

import { expect, test } from 'vitest';
import { contentOf, draftOf, hasStrandedLimits } from '../../src/console/editor/draft.js';
import { validateRule } from '../../src/policy/validate.js';

const allowedArea = 'SRID=32632;MULTIPOLYGON (((500000 0, 501000 0, 501000 1000, 500000 0)))';
const layerDetails = {
  layerType: 'VECTOR',
  cqlFilterRead: 'a = 1',
  cqlFilterWrite: 'EXCLUDE',
  defaultStyle: 's',
  allowedStyles: ['s', 't'],
  attributes: [{ name: 'a', dataType: 'java.lang.Long', access: 'NONE' }],
};
const allow = { access: 'ALLOW', layer: 'x' };

test.each([
  {
    access: 'DENY',
    userName: 'u',
    roleName: 'r',
    instance: 'i',
    addressRange: '::1/128',
    validAfter: '2020-01-01',
    subfield: 'p',
  },
  { access: 'LIMIT', limits: { allowedArea, spatialFilterType: 'CLIP', catalogMode: 'MIXED' } },
  { access: 'ALLOW', limits: { allowedArea } },
  { ...allow, layerDetails: { ...layerDetails, allowedArea, spatialFilterType: 'INTERSECT' } },
  { ...allow, limits: { allowedArea }, layerDetails },
  { ...allow, limits: { allowedArea }, layerDetails: { allowedArea, catalogMode: 'HIDE' } },
])('a rule that is opened and saved stays the same: %#', (rule) => {
  expect(validateRule(contentOf(draftOf(rule)))).toEqual(rule);
});

test('an area follows its rule to another access, and a filter is never dropped unasked', () => {
  const draft = draftOf({ ...allow, layerDetails: { allowedArea, cqlFilterRead: 'a = 1' } });
  expect(contentOf({ ...draft, access: 'LIMIT' }).limits).toMatchObject({ allowedArea });
  const changes = [{}, { access: 'DENY' }, { access: 'LIMIT' }, { layer: '*' }];
  expect(changes.map((change) => hasStrandedLimits({ ...draft, ...change }))).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fitsAntPattern } from '../../src/policy/acl/ant.js';
import { aclKeyOf, parseAclRule, sortAclRules } from '../../src/policy/acl/keys.js';
import { mayCallRest } from '../../src/policy/acl/rest.js';
import { mayUseService } from '../../src/policy/acl/services.js';
import { administers } from '../../src/policy/administration.js';
import { Policy } from '../../src/policy/policy.js';
import { RuleError } from '../../src/policy/rule-error.js';
import { subjectOf } from '../../src/policy/subject.js';
import { aclOf, callerWith, numbered } from './builders.js';

describe('keys', () => {
  test.each([
    ['layers', ' topp . states . r ', 'A, B  A', 'topp.states.r', 'A,B'],
    ['layers', 'topp.*.a', 'A,*', 'topp.*.a', '*'],
    ['layers', 'topp.a\\.b.w', '', 'topp.a\\.b.w', ''],
    ['services', 'wfs.GetFeature', 'A', 'wfs.GetFeature', 'A'],
    ['rest', '/rest/**:GET,PUT', 'A, B', '/rest/**:GET,PUT', 'A, B'],
  ])('stores the %s rule "%s"', (kind, resource, roles, storedResource, storedRoles) => {
    expect(parseAclRule(kind, resource, roles)).toEqual({ resource: storedResource, roles: storedRoles });
  });

  test.each([
    ...['tasmania.r', 'a.b.c.r', '*.states.r', 'topp.states.a', 'topp.*.x', 'topp.*.R', 'topp..r'].map(
      (key) => ['layers', key],
    ),
    ...['wms', 'a.b.c', '*.GetMap', 'wms.'].map((key) => ['services', key]),
    ...['/rest/**', '/rest/**;', '/**:get', '/**;PATCH', ';GET'].map((key) => ['rest', key]),
  ])('refuses the %s rule "%s"', (kind, resource) => {
    expect(() => parseAclRule(kind, resource, 'A')).toThrow(RuleError);
  });

  test('takes a rule on a global group from a file', () => {
    expect(parseAclRule('layers', 'tasmania.r', 'A', { imported: true }).resource).toBe('tasmania.r');
  });

  test('knows a REST rule by either separator', () => {
    expect(aclKeyOf('rest', '/a:b/**:PUT,GET')).toBe(aclKeyOf('rest', '/a:b/**;GET,PUT'));
  });

  test('lists wildcards first', () => {
    const sorted = ['*.*.r', 'a.*.r', 'a.$x.r', 'a-b.*.r'].map((resource) => ({ resource, roles: '' }));
    expect(sortAclRules('layers', sorted.toReversed())).toEqual(sorted);
  });
});

test.each([
  { rules: {}, allowed: true },
  { rules: { '*.*': 'B' }, allowed: false },
  { rules: { '*.*': 'B', 'wfs.*': 'A' }, allowed: true },
  { rules: { 'wfs.*': 'A', 'WFS.getfeature': 'B' }, allowed: false },
  { rules: { 'wfs.*': '' }, allowed: false },
  { rules: { 'wfs.*': 'ROLE_AUTHENTICATED' }, allowed: true },
  { rules: { 'wfs.*': 'ROLE_ANONYMOUS' }, allowed: false },
  { rules: { 'wfs.*': 'B' }, roles: ['ROLE_ADMINISTRATOR'], allowed: true },
  { rules: { 'gwc.*': 'B' }, action: { service: 'WMS' }, allowed: true },
  { rules: { 'gwc.*': 'B' }, action: { service: 'WMS', tile: true }, allowed: false },
  { rules: { 'gwc.*': 'A', '*.*': 'B' }, action: { service: 'TMS' }, allowed: true },
  { rules: { 'gwc.*': 'A', 'wmts.*': 'B' }, action: { service: 'WMTS' }, allowed: false },
])('service rules $rules on $action: $allowed', ({ rules, roles = ['A'], action, allowed }) => {
  const asked = { service: 'WFS', request: 'GetFeature', ...action };
  expect(mayUseService(aclOf({ services: rules }), subjectOf(callerWith({ roles })), asked).allowed).toBe(
    allowed,
  );
});

describe('REST rules', () => {
  const rest = {
    '/**;GET': 'ADMIN',
    '/rest/About/*:GET': 'IS_AUTHENTICATED_ANONYMOUSLY',
    '/rest/styles/secret*;GET': 'B',
    '/rest/styles/**;GET,PUT': 'B, A',
  };

  test.each([
    ['GET', '/rest/about/version.json', [], true],
    ['HEAD', '/rest/about/version.json', [], false],
    ['PUT', '/REST/styles/', ['A'], true],
    ['GET', '/rest/styles/Secret.sld', ['A'], false],
    ['GET', '/rest/layers', ['A'], false],
    ['GET', '/rest/layers', ['ADMIN'], true],
    ['DELETE', '/rest/layers', ['ROLE_ADMINISTRATOR'], true],
  ])('%s %s as %j: %s', (method, path, roles, allowed) => {
    expect(mayCallRest(aclOf({ rest }), callerWith({ roles }), method, path)).toBe(allowed);
  });

  test('an Ant pattern fits what the equivalent regular expression does', () => {
    const pathOf = (...segments) => fc.array(fc.constantFrom(...segments), { maxLength: 5 });
    const asRegex = (glob) =>
      glob === '**' ? '(/[^/]+)*' : `/${glob.replaceAll('?', '[^/]').replaceAll('*', '[^/]*')}`;
    const property = fc.property(
      pathOf('**', '*', 'a', 'a*', '*b*a', '?b'),
      pathOf('a', 'ab', 'bba'),
      (pattern, segments) => {
        const path = segments.map((segment) => `/${segment}`).join('');
        expect(fitsAntPattern(pattern.join('/'), path)).toBe(
          new RegExp(`^${pattern.map(asRegex).join('')}$`).test(path),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test('a pattern that would keep a backtracking matcher busy for ever gets its answer', () => {
    expect(fitsAntPattern(`${'/**/a'.repeat(30)}/b`, '/a'.repeat(2000))).toBe(false);
    expect(fitsAntPattern(`${'*a'.repeat(30)}b`, 'a'.repeat(2000))).toBe(false);
  });
});

test.each([
  { who: 'nobody by default', expected: false },
  { who: 'an administrator', caller: { roles: ['ROLE_ADMINISTRATOR'] }, expected: true },
  { who: 'the role of a rule', rules: [{ roleName: 'A', workspace: 'water' }], expected: true },
  {
    who: 'not the role of a rule on another workspace',
    rules: [{ roleName: 'A', workspace: 'land' }],
    expected: false,
  },
  {
    who: 'not one whose first match is USER',
    rules: [{ userName: 'ines', access: 'USER' }, {}],
    expected: false,
  },
  {
    who: 'one whose other role ends on ADMIN',
    rules: [{ roleName: 'A', access: 'USER' }, { roleName: 'B' }],
    expected: true,
  },
  { who: 'not one outside the range', rules: [{ addressRange: '10.0.0.0/8' }], expected: false },
  { who: 'not one whose rule is unreadable', rules: [{ addressRange: 'x' }], expected: false },
  {
    who: 'not an anonymous caller',
    rules: [{}],
    layers: { '*.*.a': '*' },
    caller: { user: undefined },
    expected: false,
  },
  { who: "the role of GeoServer's rule", layers: { 'water.*.a': 'B', '*.*.a': 'C' }, expected: true },
])('a workspace is administered by $who', ({ rules = [], layers, caller, expected }) => {
  const policy = Policy.of({ adminRules: numbered(rules, 'ADMIN'), acl: aclOf({ layers }) });
  expect(administers(policy, callerWith({ roles: ['A', 'B'], ip: '192.0.2.1', ...caller }), 'water')).toBe(
    expected,
  );
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printEcql } from '../../../src/filter/ecql/print.js';
import { narrow } from '../../../src/policy/narrow.js';
import { createAccess } from '../../../src/ogc/access/access.js';
import { Challenge } from '../../../src/ogc/refusal.js';
import { points, query, ruleContents } from '../../policy/arbitraries.js';
import { box, callerWith, catalogOf, numbered, policyOf } from '../../policy/builders.js';
import { expectDecision } from '../../policy/cases.js';
import { decideSlowly } from '../../policy/oracle.js';

const catalog = catalogOf(['w:wells', 'w:pipes', 'land:plots']);
const wells = catalog.get('w:wells');
const getMap = { service: 'WMS', request: 'GetMap' };
const accessTo = (policy, caller?, options?) =>
  createAccess({ policy, catalog, caller: callerWith(caller), ...options });
const onWells = (layerDetails, match?) => ({ layer: 'wells', layerDetails, ...match });

describe('decisions', () => {
  test.each([
    {
      when: 'a rule allows',
      rules: [{}],
      decision: { readable: true, writable: true, mode: 'HIDE', ruleIds: [1] },
    },
    {
      when: 'none does',
      rules: [],
      acl: { catalogMode: 'MIXED' },
      decision: { readable: false, writable: false, mode: 'MIXED' },
    },
    {
      when: 'the read filter is EXCLUDE',
      rules: [onWells({ cqlFilterRead: 'EXCLUDE', catalogMode: 'CHALLENGE' })],
      decision: { grant: 'ALLOW', readable: false, mode: 'CHALLENGE' },
    },
    {
      when: 'the ACL closes the workspace',
      rules: [{}],
      acl: { layers: { 'w.*.r': 'B' } },
      decision: { grant: 'DENY', writable: false },
    },
    {
      when: 'the ACL opens the layer in it',
      rules: [{}],
      acl: { layers: { 'w.*.r': 'B', 'w.wells.r': 'B,A' } },
      decision: { readable: true },
    },
    {
      when: 'the ACL alone opens it',
      rules: [],
      acl: { layers: { 'w.wells.r': 'A' } },
      decision: { readable: false },
    },
    {
      when: 'the ACL forbids writing',
      rules: [{}],
      acl: { layers: { '*.*.w': '' } },
      decision: { readable: true, writable: false },
    },
    {
      when: 'the caller only administers it',
      rules: [{}],
      acl: { layers: { 'w.*.a': 'A', 'w.*.r': 'B' } },
      decision: { readable: false },
    },
    {
      when: "the ACL hides what a rule's mode would list",
      rules: [{ limits: { catalogMode: 'CHALLENGE' } }],
      acl: { layers: { '*.*.r': 'B' } },
      decision: { mode: 'HIDE' },
    },
    {
      when: 'the ACL denies a layer whose schema stays public',
      rules: [onWells({ attributes: [{ name: 'id', access: 'READONLY' }] })],
      acl: { catalogMode: 'CHALLENGE', layers: { '*.*.r': 'B' } },
      decision: { readable: false, attributes: new Map([['id', 'READONLY']]) },
    },
    {
      when: 'the caller is an administrator',
      rules: [],
      acl: { layers: { '*.*.r': '' } },
      caller: { roles: ['ROLE_ADMINISTRATOR'] },
      decision: { readable: true, writable: true },
    },
    {
      when: 'the address is malformed',
      rules: [{}],
      caller: { ip: '10.0.0' },
      decision: { readable: false },
    },
    {
      when: 'the address is IPv4 within IPv6',
      rules: [{ addressRange: '10.0.0.0/8' }],
      caller: { ip: '::ffff:10.1.2.3' },
      decision: { readable: true },
    },
    {
      when: 'the range is IPv4 within IPv6',
      rules: [{ addressRange: '::ffff:10.0.0.0/104' }],
      caller: { ip: '10.1.2.3' },
      decision: { readable: true },
    },
    {
      when: 'a GWC rule meets a tile',
      rules: [{ service: 'gwc' }],
      action: { tile: true },
      decision: { readable: true },
    },
    { when: 'a GWC rule meets a map', rules: [{ service: 'gwc' }], decision: { readable: false } },
  ])('when $when', async ({ rules, acl, caller, action, decision }) => {
    const access = accessTo(policyOf(rules, acl), { roles: ['A'], ...caller });
    expect(await access.decide({ ...getMap, ...action }, wells)).toMatchObject(decision);
  });

  test.each([
    onWells({ cqlFilterRead: 'a = ' }),
    onWells({ cqlFilterWrite: '(' }),
    { access: 'LIMIT', limits: { allowedArea: 'POLYGON((' } },
    { access: 'DENY', addressRange: 'nowhere' },
    { validBefore: 'soon' },
  ])('a stored rule that cannot be read denies: %j', async (rule) => {
    const decision = await accessTo(policyOf([rule, {}])).decide(getMap, wells);
    expect(decision).toMatchObject({ grant: 'DENY', fault: expect.stringContaining('Rule 1: Invalid') });
  });

  test('one outcome is one object, whoever asks and after unrelated edits', async () => {
    const policy = policyOf([onWells({ cqlFilterRead: 'a = 1' })]);
    const edited = policy.apply([{ kind: 'shiftRules', from: 0, by: 1 }], 2);
    const first = await accessTo(policy).decide(getMap, wells);
    expect(await accessTo(edited, { user: 'otto', roles: ['B'] }).decide(getMap, wells)).toBe(first);
  });

  test('an edit holds for the next request', async () => {
    const policy = policyOf([onWells({ cqlFilterRead: 'a = 1' })]);
    await accessTo(policy).decide(getMap, wells);
    const edited = policy.apply([
      { kind: 'putRule', rule: numbered([onWells({ cqlFilterRead: 'a = 2' })])[0] },
    ]);
    expect(printEcql((await accessTo(edited).decide(getMap, wells)).readFilter)).toMatch(/2/);
    expect(accessTo(edited).cacheKey).not.toBe(accessTo(policy).cacheKey);
  });
});

describe('memory', () => {
  test.each([
    {
      rule: {},
      one: { user: 'ines', ip: '10.0.0.1' },
      other: { user: 'otto', ip: '::1', date: '2030-01-01' },
      same: true,
    },
    { rule: {}, one: { roles: ['A', 'B'] }, other: { roles: ['B', 'A', 'ROLE_AUTHENTICATED'] }, same: true },
    { rule: {}, one: { roles: ['A', 'B'] }, other: { roles: ['A,B'] }, same: false },
    { rule: {}, one: {}, other: { user: undefined }, same: false },
    { rule: {}, one: {}, other: { instance: 'other' }, same: false },
    { rule: {}, one: {}, other: { ip: 'unknown' }, same: false },
    { rule: { userName: 'ines' }, one: { user: 'ines' }, other: { user: 'otto' }, same: false },
    { rule: { addressRange: '10.0.0.0/8' }, one: { ip: '10.0.0.1' }, other: { ip: '10.9.9.9' }, same: true },
    { rule: { addressRange: '10.0.0.0/8' }, one: { ip: '10.0.0.1' }, other: { ip: '11.0.0.1' }, same: false },
    { rule: { addressRange: '0.0.0.0/0' }, one: { ip: '10.0.0.1' }, other: {}, same: false },
    { rule: { validAfter: '2026-06-15' }, one: {}, other: { date: '2026-06-16' }, same: false },
  ])('under $rule, $one and $other share a cache key: $same', ({ rule, one, other, same }) => {
    const policy = policyOf([rule]);
    expect(accessTo(policy, one).cacheKey === accessTo(policy, other).cacheKey).toBe(same);
  });

  test("callers who differ in one thing never get each other's answer", () => {
    const variants = fc
      .tuple(query, query)
      .map(([one, other]) => [one, ...Object.keys(one).map((key) => ({ ...one, [key]: other[key] }))]);
    const property = fc.asyncProperty(ruleContents, variants, async (contents, asked) => {
      const policy = policyOf(contents);
      for (const each of asked) {
        const target = { kind: 'layer', workspace: each.workspace, name: each.layer };
        const decision = await accessTo(policy, each).decide(each, target);
        // WFS has no such operation, and would hold it to the rules for GetFeature too.
        if (each.service === 'WFS' && each.request === 'GetMap') continue;
        const answer = {
          ...decision,
          cqlFilterRead: decision.readFilter && printEcql(decision.readFilter),
          cqlFilterWrite: decision.writeFilter && printEcql(decision.writeFilter),
          area: decision.area?.geometry ?? null,
          clipArea: decision.clipArea?.geometry ?? null,
          attributes: decision.attributes && Object.fromEntries(decision.attributes),
        };
        expectDecision(answer, decideSlowly(numbered(contents), each, points));
      }
    });
    return fc.assert(property, { seed: 20260615, numRuns: 200 });
  });
});

test.each([
  { when: 'one of its layers is allowed', rules: [{ layer: 'pipes' }], sees: true },
  { when: 'only other workspaces are', rules: [{ workspace: 'land' }], sees: false },
  { when: 'the ACL closes it', rules: [{}], acl: { layers: { 'w.*.r': 'B' } }, sees: false },
  {
    when: 'the ACL opens one layer',
    rules: [{}],
    acl: { layers: { 'w.*.r': 'B', 'w.pipes.r': '*' } },
    sees: true,
  },
  { when: 'denials ask for a login', rules: [], acl: { catalogMode: 'MIXED' }, sees: true },
])('when $when, a workspace is seen: $sees', async ({ rules, acl, sees }) => {
  expect(await accessTo(policyOf(rules, acl)).seesWorkspace(getMap, 'w')).toBe(sees);
});

test.each([false, true])('with reportOnly %s, the observer hears the true decisions', async (reportOnly) => {
  const heard = [];
  const policy = policyOf([{ access: 'DENY' }], { services: { 'wms.*': 'B' } });
  const access = accessTo(policy, {}, { reportOnly, observe: (observation) => heard.push(observation) });
  expect((await access.decide(getMap, wells)).readable).toBe(reportOnly);
  expect((await access.decide(getMap, wells)).readable).toBe(reportOnly);
  if (reportOnly) access.requireService(getMap);
  else expect(() => access.requireService(getMap)).toThrow(Challenge);
  const denial = { published: wells, decision: { grant: 'DENY', ruleIds: [1] } };
  expect(heard).toMatchObject([denial, denial, { action: getMap, decision: { grant: 'DENY' } }]);
  expect(access.cacheKey === accessTo(policy).cacheKey).toBe(!reportOnly);
});

describe('a chain of processes', () => {
  const attributes = (accesses) => Object.entries(accesses).map(([name, access]) => ({ name, access }));
  const access = accessTo(
    policyOf([
      onWells(
        {
          cqlFilterRead: 'a = 1',
          allowedArea: box(0, 0, 2, 2),
          attributes: attributes({ a: 'READWRITE', b: 'READONLY' }),
        },
        { subfield: 'one' },
      ),
      onWells(
        {
          cqlFilterRead: 'b = 2',
          allowedArea: box(1, 1, 3, 3),
          spatialFilterType: 'CLIP',
          attributes: attributes({ a: 'READONLY' }),
        },
        { subfield: 'two' },
      ),
      { subfield: 'free' },
    ]),
  );
  const chain = async (...names) =>
    (
      await Promise.all(
        names.map((subfield) => access.decide({ service: 'WPS', request: 'Execute', subfield }, wells)),
      )
    ).reduce(narrow);

  test('gets the strictest of each limit', async () => {
    const decision = await chain('free', 'one', 'two');
    expect(decision).toMatchObject({
      readable: true,
      area: null,
      clipArea: { bounds: [1, 1, 2, 2] },
      readFilter: { kind: 'and' },
    });
    expect(Object.fromEntries(decision.attributes)).toEqual({ a: 'READONLY', b: 'NONE' });
  });

  test('is denied with any one of them', async () => {
    expect((await chain('free', 'other', 'one')).grant).toBe('DENY');
  });
});

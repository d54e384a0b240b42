// Each view is asked for in turn, again and then all at once, so that every cache on the way is warm.
import { expect, onTestFinished, test, vi } from 'vitest';
import { getMapPath } from '../support/synthetic-geoserver.js';
import { proxyWith } from './support.js';

const capabilitiesPath = '/geoserver/wms?service=WMS&version=1.3.0&request=GetCapabilities';
/** Both hold the view, and they differ in the east, which capabilities show. */
const areaTo = (east) => `POLYGON((5 41, ${east} 41, ${east} 49, 5 49, 5 41))`;

/** What the rules give to each of the two: a filter and an area on `layer1`, and a layer of their own. */
const grants = [
  { filter: 'zone = 1', east: 15, own: 'layer0' },
  { filter: 'zone = 2', east: 16, own: 'layer2' },
];

const from = (address) => ({ headers: { 'x-forwarded-for': address } });

/** Answers a map with the filter that it was asked for. */
function echoFilter(request, response) {
  const filter = new URL(request.url, 'http://upstream').searchParams.get('CQL_FILTER');
  return filter !== null && Boolean(response.writeHead(200, { 'content-type': 'image/png' }).end(filter));
}

async function proxyFor(matches) {
  const proxy = await proxyWith({ FENCELINE_TRUSTED_PROXIES: '127.0.0.1/32' }, echoFilter);
  await proxy.deleteRule(proxy.ruleId);
  await proxy.addUser('bob', ['FIELD']);
  await proxy.addUser('cat', ['OFFICE']);
  const rulesOf = ({ filter, east, own }, at) => [
    { ...matches[at], access: 'ALLOW', layer: own },
    {
      ...matches[at],
      access: 'ALLOW',
      layer: 'layer1',
      layerDetails: { cqlFilterRead: filter, allowedArea: areaTo(east) },
    },
  ];
  await proxy.addRules(grants.flatMap(rulesOf));
  return proxy;
}

async function expectGrant(proxy, options, { filter, east, own }) {
  const map = await proxy.fetch(getMapPath('big:layer1'), options);
  expect(map.text.match(/zone"? = \d/g).map((text) => text.replace('"', ''))).toEqual([filter]);

  // Between the two areas' edges, where only the wider one is asked of the upstream.
  const between = await proxy.fetch(getMapPath('big:layer1', '15.4,45,15.5,45.1'), options);
  expect(between.text.includes('zone')).toBe(east > 15.5);

  const { text } = await proxy.fetch(capabilitiesPath, options);
  expect(text.match(/(?<=<Name>big:)\w+/g).sort()).toEqual([own, 'layer1'].sort());
  expect(/<Name>big:layer1<.*?<eastBoundLongitude>(\d+)/s.exec(text)[1]).toBe(String(east));
}

test.each([
  {
    what: 'users with one role',
    matches: [{ userName: 'ann' }, { userName: 'bob' }],
    callers: [{ as: 'ann' }, { as: 'bob' }],
  },
  {
    what: 'roles',
    matches: [{ roleName: 'FIELD' }, { roleName: 'OFFICE' }],
    callers: [{ as: 'ann' }, { as: 'cat' }],
  },
  {
    what: 'callers of whom one is anonymous',
    matches: [{ roleName: 'ROLE_ANONYMOUS' }, { roleName: 'ROLE_AUTHENTICATED' }],
    callers: [{}, { as: 'ann' }],
  },
  {
    what: 'neighbouring addresses',
    matches: [{ addressRange: '192.0.2.0/25' }, { addressRange: '192.0.2.128/25' }],
    callers: [from('192.0.2.127'), from('192.0.2.128')].map((options) => ({ ...options, as: 'ann' })),
  },
  {
    what: 'IPv6 addresses',
    matches: [{ addressRange: '2001:db8::1/128' }, { addressRange: '2001:db8::2/128' }],
    callers: [from('2001:db8::1'), from('2001:db8::2')],
  },
])("two $what never get each other's map or capabilities", async ({ matches, callers }) => {
  const proxy = await proxyFor(matches);
  const check = (at) => expectGrant(proxy, callers[at], grants[at]);
  for (const at of [0, 1, 0, 1]) await check(at);
  await Promise.all([0, 1, 0, 1, 1, 0].map(check));
});

test("two days never get each other's map or capabilities", async () => {
  const proxy = await proxyFor([{ validBefore: '2030-06-02' }, { validAfter: '2030-06-01' }]);
  const moments = ['2030-06-01T23:59:59.999Z', '2030-06-02T00:00:00.000Z'];
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  for (const at of [0, 1, 0, 1]) {
    vi.setSystemTime(moments[at]);
    await expectGrant(proxy, { as: 'ann' }, grants[at]);
  }
});

import { expect, test } from 'vitest';
import { clientReader } from '../../src/proxy/client.js';

function clientOf(headers, { peer = '10.0.0.1', forwardedHeader = 'auto' } = {}) {
  const read = clientReader({ trustedProxies: ['10.0.0.0/8', 'fd00::/8'], forwardedHeader });
  return read({
    headers: { host: 'proxy:8000', ...headers },
    socket: { remoteAddress: peer, localAddress: '10.0.0.9', localPort: 8000 },
  });
}

test.each([
  [{}, '10.0.0.1'],
  [{ 'x-forwarded-for': '192.0.2.7' }, '192.0.2.7'],
  [{ 'x-forwarded-for': '192.0.2.7:50123' }, '192.0.2.7'],
  [{ 'x-forwarded-for': '2001:db8::7' }, '2001:db8::7'],
  [{ 'x-forwarded-for': '[2001:db8::7]:50123' }, '2001:db8::7'],
  [{ 'x-forwarded-for': '::ffff:192.0.2.7' }, '192.0.2.7'],
  [{ 'x-forwarded-for': '198.51.100.1, 192.0.2.7, 10.1.1.1, fd00::1' }, '192.0.2.7'],
  [{ 'x-forwarded-for': '10.2.2.2, 10.1.1.1' }, '10.2.2.2'],
  [{ 'x-forwarded-for': '192.0.2.7, unknown' }, undefined],
  [{ 'x-forwarded-for': '0x7f.1' }, undefined],
  [{ forwarded: 'for=198.51.100.1, For="[2001:db8::7]:4711";proto=https, for=10.1.1.1' }, '2001:db8::7'],
  [{ forwarded: 'for=198.51.100.1;x=", for=192.0.2.7' }, '192.0.2.7'],
  [{ forwarded: 'for=198.51.100.1, for=_hidden' }, undefined],
  [{ forwarded: 'for=198.51.100.1', 'x-forwarded-for': '192.0.2.7' }, '192.0.2.7'],
])('behind a trusted proxy, %j comes from %s', (headers, ip) => {
  expect(clientOf(headers).ip).toBe(ip);
});

test('the setting picks which header to believe', () => {
  const headers = { forwarded: 'for=198.51.100.1', 'x-forwarded-for': '192.0.2.7' };
  expect(clientOf(headers, { forwardedHeader: 'forwarded' }).ip).toBe('198.51.100.1');
  expect(clientOf({ forwarded: headers.forwarded }, { forwardedHeader: 'x-forwarded' }).ip).toBe('10.0.0.1');
});

test('no forwarding header counts from a peer that is not trusted', () => {
  const forged = {
    'x-forwarded-for': '10.0.0.5',
    'x-forwarded-host': 'evil.example',
    'x-forwarded-proto': 'https',
    forwarded: 'for=10.0.0.5',
  };
  expect(clientOf(forged, { peer: '::ffff:192.0.2.7' })).toEqual({
    ip: '192.0.2.7',
    trustedPeer: false,
    origin: 'http://proxy:8000',
  });
});

test.each([
  [{ 'x-forwarded-proto': 'https', 'x-forwarded-host': 'maps.example' }, 'https://maps.example'],
  [
    { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'maps.example', 'x-forwarded-port': '8443' },
    'https://maps.example:8443',
  ],
  [{ forwarded: 'for=192.0.2.7;proto=https;host="maps.example:444"' }, 'https://maps.example:444'],
  [{ host: 'a"><b/path' }, 'http://10.0.0.9:8000'],
])('%j is addressed as %s', (headers, origin) => {
  expect(clientOf(headers).origin).toBe(origin);
});

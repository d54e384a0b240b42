import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Config } from '../config/settings.js';

/** Where a request came from. */
export interface Client {
  /** Absent when a trusted proxy hid it. */
  readonly ip?: string;
  /** Whether the other end of the socket is a trusted proxy. */
  readonly trustedPeer: boolean;
  /** Scheme, host and port, as the client addressed us. */
  readonly origin: string;
}

export type ReadClient = (request: IncomingMessage) => Client;

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** One proxy's word on who called it. */
interface Hop {
  readonly address?: Address;
  readonly proto?: string;
  readonly host?: string;
}

interface Peer {
  readonly ip?: string;
  readonly trusted: boolean;
}

const hostSyntax = /^(?:[\w.-]{1,253}|\[[\da-f:.]{2,45}\])(?::\d{1,5})?$/i;

/** Forwarding headers count only from trusted proxies, and only as far left as those proxies wrote them. */
export function clientReader(config: Pick<Config, 'trustedProxies' | 'forwardedHeader'>): ReadClient {
  const ranges = config.trustedProxies.map((range) => ipaddr.parseCIDR(range));
  const isTrusted = (address: Address | undefined): boolean =>
    ranges.some(([network, bits]) => address?.kind() === network.kind() && address.match(network, bits));
  const peers = new WeakMap<Socket, Peer>();

  function peerOf(socket: Socket): Peer {
    let peer = peers.get(socket);
    if (!peer) {
      const address = parseAddress(socket.remoteAddress);
      peer = { ip: address?.toString(), trusted: isTrusted(address) };
      peers.set(socket, peer);
    }
    return peer;
  }

  return (request) => {
    const peer = peerOf(request.socket);
    if (!peer.trusted) return { ip: peer.ip, trustedPeer: false, origin: originOf(request, {}) };

    const { forwardedHeader } = config;
    // A proxy that writes one kind passes the other on as the client forged it, so the two are never mixed.
    const standard =
      forwardedHeader === 'auto'
        ? 'forwarded' in request.headers && !('x-forwarded-for' in request.headers)
        : forwardedHeader === 'forwarded';
    const hops = standard ? standardHops(request) : legacyHops(request);
    const hop = hops.findLast(({ address }) => !isTrusted(address)) ?? hops[0];
    return {
      ip: hop ? hop.address?.toString() : peer.ip,
      trustedPeer: true,
      origin: originOf(request, standard ? (hop ?? {}) : legacyOrigin(request)),
    };
  };
}

function listOf(request: IncomingMessage, header: string): string[] {
  const value = String(request.headers[header] ?? '');
  // Split blindly: an open quote from the client must not swallow what the proxies appended.
  return value.split(',').flatMap((entry) => entry.trim() || []);
}

function legacyHops(request: IncomingMessage): Hop[] {
  return listOf(request, 'x-forwarded-for').map((entry) => ({ address: parseAddress(entry) }));
}

function legacyOrigin(request: IncomingMessage): Hop {
  const [proto, host, port] = ['proto', 'host', 'port'].map((part) =>
    listOf(request, `x-forwarded-${part}`).at(-1),
  );
  const needsPort = host && port && !/:\d+$/.test(host) && port !== (proto === 'https' ? '443' : '80');
  return { proto, host: needsPort ? `${host}:${port}` : host };
}

function standardHops(request: IncomingMessage): Hop[] {
  return listOf(request, 'forwarded').map((entry) => {
    const pairs = new Map(
      entry.split(';').map((pair) => {
        const [key = '', value = ''] = pair.split('=');
        return [key.trim().toLowerCase(), value.trim().replace(/^"|"$/g, '')];
      }),
    );
    return { address: parseAddress(pairs.get('for')), proto: pairs.get('proto'), host: pairs.get('host') };
  });
}

/** Takes a port and brackets, and turns `::ffff:a.b.c.d` into IPv4. */
function parseAddress(text = ''): Address | undefined {
  const bare = /^\[(.*)\](?::\w+)?$/.exec(text)?.[1] ?? /^([\d.]+):\w+$/.exec(text)?.[1] ?? text;
  return ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare)
    ? ipaddr.process(bare)
    : undefined;
}

function originOf({ socket, headers }: IncomingMessage, { proto, host }: Hop): string {
  const secure = proto === undefined ? 'encrypted' in socket : proto.toLowerCase() === 'https';
  const named = [host, headers.host].find(
    (candidate) => candidate !== undefined && hostSyntax.test(candidate),
  );
  const local = socket.localAddress?.includes(':') ? `[${socket.localAddress}]` : socket.localAddress;
  return `${secure ? 'https' : 'http'}://${named ?? `${local}:${socket.localPort}`}`;
}

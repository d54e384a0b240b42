import ipaddr from 'ipaddr.js';

/**
 * An address or a network as text: `4` or `6`, then its leading bits. A network holds exactly the
 * addresses and networks that start with it.
 */
export type Bits = string;

const bitsOfByte = Array.from({ length: 256 }, (_, byte) => byte.toString(2).padStart(8, '0'));
const mappedPrefix = `6${'0'.repeat(80)}${'1'.repeat(16)}`;

/** `undefined` for a malformed address. */
export function parseAddress(text: string): Bits | undefined {
  const bits = bitsOf(text);
  return bits && unmapped(bits);
}

/** Reads CIDR, or a bare address as a network of one. Host bits are ignored. */
export function parseNetwork(text: string): Bits | undefined {
  const [, address = '', length] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const bits = bitsOf(address);
  if (!bits || Number(length) >= bits.length) return undefined;
  return unmapped(length === undefined ? bits : bits.slice(0, Number(length) + 1));
}

function bitsOf(text: string): Bits | undefined {
  const bytes = text.includes(':') ? ipv6Bytes(text) : ipv4Bytes(text);
  return bytes && [bytes.length === 4 ? '4' : '6', ...bytes.map((byte) => bitsOfByte[byte])].join('');
}

/** Only dotted decimal: libraries also read `010.1` and `0x0a000001`, and not all in the same way. */
function ipv4Bytes(text: string): number[] | undefined {
  if (!/^(?:(?:0|[1-9]\d{0,2})\.){3}(?:0|[1-9]\d{0,2})$/.test(text)) return undefined;
  const bytes = text.split('.').map(Number);
  return bytes.every((byte) => byte < 256) ? bytes : undefined;
}

function ipv6Bytes(text: string): number[] | undefined {
  const [address = ''] = text.split('%', 1);
  if (address.length > 45 || !ipaddr.IPv6.isValid(address)) return undefined;
  return ipaddr.IPv6.parse(address).toByteArray();
}

function unmapped(bits: Bits): Bits {
  return bits.startsWith(mappedPrefix) ? `4${bits.slice(mappedPrefix.length)}` : bits;
}

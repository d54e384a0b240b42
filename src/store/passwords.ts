import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

interface Cost {
  readonly logN: number;
  readonly r: number;
  readonly p: number;
}

/** Takes 32 MiB, which glibc gives back. Of anything less it keeps a block in each thread of the pool. */
export const cost: Cost = { logN: 15, r: 8, p: 1 };
const keyBytes = 32;
const maxMemory = 256 * 1024 * 1024;
const hashFormat =
  /^\$scrypt\$ln=(\d{1,2}),r=(\d{1,2}),p=(\d{1,2})\$([A-Za-z0-9+/]{22})\$([A-Za-z0-9+/]{43})$/;

function derive(password: string, salt: Buffer, { logN, r, p }: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { N: 2 ** logN, r, p, maxmem: 2 * maxMemory };
    scrypt(password.normalize('NFC'), salt, keyBytes, options, (error, key) => {
      if (error) reject(error);
      else resolve(key);
    });
  });
}

function parseHash(hash: string): { cost: Cost; salt: Buffer; key: Buffer } | undefined {
  const [, logN, r, p, salt, key] = hashFormat.exec(hash) ?? [];
  if (salt === undefined || key === undefined) return undefined;
  const stated = { logN: Number(logN), r: Number(r), p: Number(p) };
  // A hash can come from a backup, and must not make each login take minutes.
  const work = 128 * 2 ** stated.logN * stated.r * stated.p;
  if (stated.logN < 10 || stated.r < 2 || stated.p < 1 || work > maxMemory) return undefined;
  return { cost: stated, salt: Buffer.from(salt, 'base64'), key: Buffer.from(key, 'base64') };
}

const unpadded = (bytes: Buffer): string => bytes.toString('base64').replaceAll('=', '');

/** In the PHC string format, which carries the cost with it. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, cost);
  return `$scrypt$ln=${cost.logN},r=${cost.r},p=${cost.p}$${unpadded(salt)}$${unpadded(key)}`;
}

export function isPasswordHash(text: string): boolean {
  return parseHash(text) !== undefined;
}

/** Takes as long without a hash as with one, so that timing does not tell which users exist. */
export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  const stored = parseHash(hash ?? '');
  const key = await derive(password, stored?.salt ?? Buffer.alloc(16), stored?.cost ?? cost);
  return stored !== undefined && timingSafeEqual(key, stored.key);
}

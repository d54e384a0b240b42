import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';

const algorithm = 'aes-256-gcm';
const tagBytes = 16;
/** Each key seals one text, so the nonce may be fixed. */
const nonce = Buffer.alloc(12);

/** Splits a text into two parts, of which neither tells anything without the other. */
export function seal(text: string): { sealed: string; opener: string } {
  const key = randomBytes(32);
  const cipher = createCipheriv(algorithm, key, nonce);
  const bytes = Buffer.concat([cipher.update(deflateRawSync(text)), cipher.final(), cipher.getAuthTag()]);
  return { sealed: bytes.toString('base64url'), opener: key.toString('base64url') };
}

export function unseal(sealed: string, opener: string): string | undefined {
  try {
    const bytes = Buffer.from(sealed, 'base64url');
    const decipher = createDecipheriv(algorithm, Buffer.from(opener, 'base64url'), nonce);
    decipher.setAuthTag(bytes.subarray(-tagBytes));
    return inflateRawSync(
      Buffer.concat([decipher.update(bytes.subarray(0, -tagBytes)), decipher.final()]),
    ).toString();
  } catch {
    return undefined;
  }
}

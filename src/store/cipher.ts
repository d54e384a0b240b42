import { createCipheriv, createDecipheriv, hkdfSync, randomBytes, scryptSync } from 'node:crypto';

const algorithm = 'aes-256-gcm';
const format = /^\$aes-gcm\$([\w-]{16})\$([\w-]{22})\$([\w-]*)$/;
const purpose = 'fenceline instance passwords';

export function isEncrypted(text: string): boolean {
  return format.test(text);
}

/** Encrypts under the configured secret if there is one, and still reads what was written before it was set. */
export class Cipher {
  readonly #current: Buffer;
  readonly #generated: Buffer;

  constructor(generatedSecret: string, configuredSecret?: string) {
    this.#generated = Buffer.from(hkdfSync('sha256', generatedSecret, '', purpose, 32));
    // A person may have chosen it, and a backup must not make it quick to guess.
    this.#current = configuredSecret ? scryptSync(configuredSecret, purpose, 32) : this.#generated;
  }

  encrypt(text: string): string {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(algorithm, this.#current, nonce);
    const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return ['$aes-gcm', ...[nonce, cipher.getAuthTag(), body].map((part) => part.toString('base64url'))].join(
      '$',
    );
  }

  decrypt(encrypted: string): string | undefined {
    return decryptWith(this.#current, encrypted) ?? decryptWith(this.#generated, encrypted);
  }
}

function decryptWith(key: Buffer, encrypted: string): string | undefined {
  const [nonce, tag, body] = (format.exec(encrypted) ?? [])
    .slice(1)
    .map((part) => Buffer.from(part, 'base64url'));
  if (!nonce || !tag || !body) return undefined;
  try {
    const decipher = createDecipheriv(algorithm, key, nonce).setAuthTag(tag);
    return Buffer.concat([decipher.update(body), decipher.final()]).toString('utf8');
  } catch {
    return undefined;
  }
}

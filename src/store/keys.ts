import { hash, randomBytes } from 'node:crypto';
import type { Directory, Key } from './model.js';

export function newSecret(): string {
  return randomBytes(24).toString('base64url');
}

/** A secret is too long to guess, so it needs no slow hash. */
export function hashSecret(secret: string): string {
  return hash('sha256', secret, 'base64url');
}

export function isExpired({ expiresAt }: Key): boolean {
  return expiresAt !== undefined && Date.parse(expiresAt) <= Date.now();
}

/** The key that a secret stands for, if it is valid now and for this purpose. */
export function findKey({ keys }: Directory, purpose: Key['purpose'], secret: string): Key | undefined {
  const key = keys.byName(hashSecret(secret));
  return key?.purpose === purpose && !isExpired(key) ? key : undefined;
}

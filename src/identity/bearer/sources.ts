import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import type { JWTVerifyGetKey } from 'jose';
import { readSettingFile, settingError } from '../../config/load.js';
import type { Config } from '../../config/settings.js';
import { discoverKeysUrl, ProviderKeys } from './provider.js';

/** One place that keys come from. Its algorithms are fixed, so a token cannot have a public key used as a secret. */
export interface KeySource {
  readonly getKey: JWTVerifyGetKey;
  readonly algorithms: string[];
  readonly issuer?: string[];
}

const hmac = ['HS256', 'HS384', 'HS512'];
const rsa = ['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'];
const edwards = ['EdDSA', 'Ed25519'];
const byKeyType = new Map([
  ['rsa', rsa],
  ['prime256v1', ['ES256']],
  ['secp384r1', ['ES384']],
  ['secp521r1', ['ES512']],
  ['ed25519', edwards],
]);
const asymmetric = [...byKeyType.values()].flat();

/** PEM, a certificate or a JWK: in the setting itself, or in the file that it names. */
function readPublicKey(setting: string): KeyObject {
  const isInline = setting.startsWith('{') || setting.includes('-----BEGIN');
  const text = (isInline ? setting.replaceAll('\\n', '\n') : readSettingFile('jwtPublicKey', setting)).trim();
  try {
    return createPublicKey(
      text.startsWith('{') ? { key: JSON.parse(text) as JsonWebKey, format: 'jwk' } : text,
    );
  } catch {
    throw settingError('jwtPublicKey', 'expected a public key or a certificate in PEM, or a JWK');
  }
}

function publicKeySource(setting: string): KeySource {
  const key = readPublicKey(setting);
  const { namedCurve, modulusLength = Infinity } = key.asymmetricKeyDetails ?? {};
  const algorithms = byKeyType.get(namedCurve ?? key.asymmetricKeyType ?? '');
  if (algorithms && modulusLength >= 2048) return { getKey: () => key, algorithms };
  throw settingError('jwtPublicKey', 'expected RSA of 2048 bits or more, P-256, P-384, P-521 or Ed25519');
}

export function keySourcesOf(settings: Config, onFailure: (error: unknown) => void): KeySource[] {
  const { jwtSecret, jwtPublicKey, jwtJwksUrl, oidcIssuer, jwtIssuer } = settings;
  const issuer = jwtIssuer === undefined ? undefined : [jwtIssuer];
  const sources: KeySource[] = [];
  if (jwtSecret !== undefined) {
    const key = Buffer.from(jwtSecret);
    sources.push({ getKey: () => key, algorithms: hmac, issuer });
  }
  if (jwtPublicKey !== undefined) sources.push({ ...publicKeySource(jwtPublicKey), issuer });
  if (oidcIssuer !== undefined) {
    const bare = oidcIssuer.replace(/\/$/, '');
    const issuers = issuer ?? [bare, `${bare}/`];
    const keys = new ProviderKeys(() => jwtJwksUrl ?? discoverKeysUrl(oidcIssuer, issuers), onFailure);
    sources.push({ getKey: keys.getKey, algorithms: asymmetric, issuer: issuers });
  } else if (jwtJwksUrl !== undefined) {
    sources.push({
      getKey: new ProviderKeys(() => jwtJwksUrl, onFailure).getKey,
      algorithms: asymmetric,
      issuer,
    });
  }
  return sources;
}

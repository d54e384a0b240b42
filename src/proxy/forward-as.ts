import type { Config } from '../config/settings.js';
import type { Principal } from '../identity/model.js';
import type { Headers } from '../upstream/model.js';

export type ForwardingConfig = Pick<
  Config,
  'forwardAs' | 'forwardUserHeader' | 'forwardRolesHeader' | 'passHeaders'
>;

export interface Forwarded {
  readonly principal: Principal;
  readonly clientHeaders: Headers;
  /** The `Authorization` of the upstream account, if there is one. */
  readonly serviceAuthorization?: string;
}

/** The headers that GeoServer gets. None of the client's is among them unless a setting says so. */
export function upstreamHeaders(
  config: ForwardingConfig,
  { principal, clientHeaders, serviceAuthorization }: Forwarded,
): Record<string, string> {
  const headers: Record<string, string> = {};
  const pass = (name: string): void => {
    const value = clientHeaders[name];
    if (value !== undefined) headers[name] = String(value);
  };
  config.passHeaders.forEach(pass);

  if (config.forwardAs === 'service' && serviceAuthorization) headers.authorization = serviceAuthorization;
  if (config.forwardAs === 'caller') ['authorization', 'cookie'].forEach(pass);
  if (config.forwardAs === 'header' && principal.user !== undefined) {
    headers[config.forwardUserHeader] = headerText(principal.user);
    // GeoServer's header converter splits roles at semicolons, and reads `(…)` as their parameters.
    headers[config.forwardRolesHeader] = principal.roles.map(headerText).join(';');
  }
  return headers;
}

/** Percent-encodes what could end the header, split a name in two, or make two names read alike. */
function headerText(name: string): string {
  return name.replace(/[^\x20-\x7e]|[%;,()=]|^ | $/gu, (character) =>
    [...Buffer.from(character)]
      .map((byte) => `%${byte.toString(16).padStart(2, '0').toUpperCase()}`)
      .join(''),
  );
}

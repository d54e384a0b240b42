import type { Headers } from '../upstream/model.js';
import { headerText, isPlainName } from './header-text.js';
import { LoginError } from './model.js';
import type { Claim } from './principal.js';

/** Node.js reads header bytes as Latin-1. */
function textOf(value: string | string[] | undefined): string {
  const joined = Array.isArray(value) ? value.join(', ') : (value ?? '');
  return (/[\x80-\xff]/.test(joined) ? (headerText(Buffer.from(joined, 'latin1')) ?? joined) : joined).trim();
}

/** Whom a trusted gateway names, if anybody. */
export function readGateway(headers: Headers, userHeader: string, rolesHeader?: string): Claim | undefined {
  const user = textOf(headers[userHeader]);
  if (user === '') return undefined;
  // Node.js joins repeated headers like this: the gateway has added its own to one from the client.
  if (!isPlainName(user) || user.includes(', ')) {
    throw new LoginError(401, `The header ${userHeader} does not name one user`);
  }
  const roles = rolesHeader === undefined ? [] : textOf(headers[rolesHeader]).split(/[,;]/);
  return { user, roles: roles.map((role) => role.trim()).filter(isPlainName) };
}

import type { Matrix } from '../api/types.js';
import { anonymous, anyUser, memberOf, type Identity } from '../view-as/identity.js';

export type MatrixCaller = Matrix['callers'][number];

export function identityOf({ kind, role }: MatrixCaller): Identity {
  if (role !== undefined) return memberOf(role);
  return kind === 'anonymous' ? anonymous : anyUser;
}

export function titleOf({ kind, role }: MatrixCaller): string {
  return role ?? (kind === 'anonymous' ? 'Anonymous' : 'Logged in, no group');
}

import { get, request, sessionEnded } from '../api/client.js';
import type { Session } from '../api/types.js';
import { Cell } from './cell.js';
import { hrefTo, replaceRoute, route } from './route.js';

export type Login = { readonly user: string; readonly password: string } | { readonly token: string };

const nobody: Session = { user: null, demo: false };

/** Undefined until the server has said. */
export const session = new Cell<Session | undefined>(undefined);

export async function startSession(): Promise<void> {
  const { page, params } = route.value;
  // The link that the demo prints.
  const password = params.get('password');
  if (password !== null) replaceRoute(hrefTo(page));
  const found = await get<Session>('session').catch(() => nobody);
  if (password === null || !found.demo || found.user) return session.set(found);
  await logIn({ user: 'admin', password }).catch(() => session.set(found));
}

export async function logIn(login: Login): Promise<void> {
  session.set(await request<Session>('POST', 'session', { body: login }));
  sessionEnded.set(false);
}

export async function logOut(): Promise<void> {
  await request('DELETE', 'session');
  // Nothing that was loaded stays behind.
  location.reload();
}

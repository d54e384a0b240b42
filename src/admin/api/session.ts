import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { ReadClient } from '../../proxy/client.js';
import { basicAuthorization } from '../../util/basic-auth.js';
import { isAdministrator, sessionCookie, type Sessions } from '../console/sessions.js';
import type { LoginOptions } from '../http/guard.js';
import { apiRoute } from './route.js';
import { session, type Session } from './shapes/status.js';

export interface SessionOptions extends Pick<LoginOptions, 'credentialsOf'> {
  readonly sessions: Sessions;
  readonly readClient: ReadClient;
  readonly demo: boolean;
}

const login = z.union([
  z.strictObject({ user: z.string(), password: z.string() }),
  z.strictObject({ token: z.string().trim().describe('A bearer token') }),
]);

/** Anybody may send a login, so it gets far less room than other admin bodies. */
const loginBytes = 32 * 1024;

export function sessionRoutes(app: FastifyInstance, options: SessionOptions): void {
  const { sessions, credentialsOf, readClient, demo } = options;

  function setCookie(request: FastifyRequest, reply: FastifyReply, value: string): void {
    // The browser knows of TLS that ends at a proxy which is not listed as trusted.
    const origins = [readClient(request.raw).origin, request.headers.origin];
    reply.header(
      'set-cookie',
      sessionCookie(
        value,
        origins.some((origin) => origin?.startsWith('https:')),
      ),
    );
  }

  app.register(async (scope) => {
    scope.addHook('onRoute', (route) => void (route.bodyLimit = loginBytes));
    scope.addHook('onRequest', async (_request, reply) => void reply.header('cache-control', 'no-store'));

    apiRoute(scope, {
      method: 'GET',
      path: '/session',
      summary: 'Tell who is logged in',
      public: true,
      response: session,
      async handle({ request }): Promise<Session> {
        const principal = await sessions.authenticate(credentialsOf(request.raw));
        return { user: (isAdministrator(principal) && principal.user) || null, demo };
      },
    });

    apiRoute(scope, {
      method: 'POST',
      path: '/session',
      summary: 'Log in, and get a session cookie for /api',
      public: true,
      body: login,
      response: session,
      errors: { 401: 'A wrong login', 403: 'Not an administrator', 429: 'Too many wrong logins' },
      async handle({ body, request, reply }): Promise<Session> {
        const credentials = credentialsOf(request.raw);
        const authorization =
          'token' in body ? `Bearer ${body.token}` : basicAuthorization(body.user, body.password);
        const { user, cookie } = await sessions.open({
          ...credentials,
          headers: { ...credentials.headers, authorization },
        });
        if (cookie) setCookie(request, reply, cookie);
        return { user, demo };
      },
    });

    apiRoute(scope, {
      method: 'DELETE',
      path: '/session',
      summary: 'Log out',
      public: true,
      status: 204,
      async handle({ request, reply }) {
        await sessions.close(request.headers);
        setCookie(request, reply, '');
      },
    });
  });
}

import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { anonymous, type Authenticate, type Credentials, type Principal } from '../../identity/model.js';
import { hasAdministratorRole } from '../../policy/subject.js';
import { HttpError } from './errors.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** An administrator, except on a public route. */
    principal: Principal;
  }
  interface FastifyContextConfig {
    /** Needs no login. */
    public?: boolean;
    /** Changes something although its method is GET. */
    writes?: boolean;
  }
}

export interface LoginOptions {
  readonly authenticate: Authenticate;
  readonly credentialsOf: (request: IncomingMessage) => Credentials;
}

/** Admits administrators only, and decides before any of the body is read. */
export function guard(app: FastifyInstance, { authenticate, credentialsOf }: LoginOptions): void {
  app.decorateRequest('principal');
  app.addHook('onRequest', async (request, reply) => {
    const { config } = request.routeOptions;
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if ((config.writes || !isRead) && isCrossSite(request.headers, isRead)) {
      throw new HttpError(403, 'A change that a page of another site asks for is refused');
    }
    reply.header('x-content-type-options', 'nosniff');
    request.principal = anonymous;
    if (config.public) return;

    reply.header('cache-control', 'no-store');
    const principal = await authenticate(credentialsOf(request.raw));
    if (principal.user === undefined) throw new HttpError(401, 'Log in as an administrator');
    if (!hasAdministratorRole(principal.roles)) {
      throw new HttpError(403, 'Only administrators may use this API');
    }
    request.principal = principal;
  });
}

/** Browsers resend Basic credentials with any page's request, so a login alone shows no intent. */
function isCrossSite(headers: IncomingHttpHeaders, isRead: boolean): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  // Over plain HTTP browsers send no Sec-Fetch-Site. They name the origin of all but a GET,
  // whose referrer the page can suppress. Every browser calls itself Gecko, or like it.
  const source = headers.origin ?? headers.referer;
  if (source === undefined) return isRead && (headers['user-agent'] ?? '').includes('Gecko');
  const host = URL.parse(source)?.host;
  return !host || (host !== headers.host && host !== headers['x-forwarded-host']);
}

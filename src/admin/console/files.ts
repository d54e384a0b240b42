import { fileURLToPath } from 'node:url';
import staticFiles from '@fastify/static';
import type { FastifyInstance } from 'fastify';

/** The same folder from src/ and from dist/. */
const root = fileURLToPath(new URL('../../../dist/console/', import.meta.url));

const pageHeaders = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'same-origin',
};

/** Serves the built console. Its files hold no data, so they need no login. */
export async function consoleFiles(app: FastifyInstance): Promise<void> {
  await app.register(staticFiles, { root, serve: false, cacheControl: false });
  const options = { config: { public: true } };
  // Relative, so that they hold behind a prefix.
  app.get('/', options, (_request, reply) => reply.redirect('console/'));
  app.get('/console', options, (_request, reply) => reply.redirect('console/'));
  app.get<{ Params: { '*': string } }>('/console/*', options, ({ params }, reply) => {
    const file = params['*'] || 'index.html';
    // The name of an asset holds the hash of its content.
    const caching = file.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache';
    return reply.headers({ ...pageHeaders, 'cache-control': caching }).sendFile(file);
  });
}

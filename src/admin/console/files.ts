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

const open = { config: { public: true } };

/** Serves the built console. Its files hold no data, so they need no login. */
export async function consoleFiles(app: FastifyInstance): Promise<void> {
  // Relative, so that they hold behind a prefix.
  for (const path of ['/', '/console']) app.get(path, open, (_request, reply) => reply.redirect('console/'));
  await app.register(serveFolder, { prefix: '/console' });
}

async function serveFolder(app: FastifyInstance): Promise<void> {
  await app.register(staticFiles, { root, serve: false, cacheControl: false });
  app.setNotFoundHandler((_request, reply) =>
    reply.code(404).header('cache-control', 'no-store').send('The console has no such file'),
  );
  app.get<{ Params: { '*': string } }>('/*', open, ({ params }, reply) => {
    const file = params['*'] || 'index.html';
    // The name of an asset holds the hash of its content.
    const caching = file.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache';
    return reply.headers({ ...pageHeaders, 'cache-control': caching }).sendFile(file);
  });
}

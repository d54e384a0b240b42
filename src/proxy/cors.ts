import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Config } from '../config/settings.js';

export type CorsConfig = Pick<Config, 'corsOrigins' | 'corsCredentials' | 'passHeaders'>;

/** Sets the CORS headers. Returns true if the request was a preflight, which is then answered. */
export function applyCors(config: CorsConfig, request: IncomingMessage, response: ServerResponse): boolean {
  const { origin } = request.headers;
  const anyOrigin = config.corsOrigins.includes('*');
  const allowed = origin !== undefined && (anyOrigin || config.corsOrigins.includes(origin));
  if (allowed) {
    response.setHeader('access-control-allow-origin', anyOrigin ? '*' : origin);
    response.setHeader(
      'access-control-expose-headers',
      'content-disposition, content-crs, retry-after, x-request-id',
    );
    if (config.corsCredentials && !anyOrigin) response.setHeader('access-control-allow-credentials', 'true');
  }
  if (request.method !== 'OPTIONS') return false;

  if (allowed) {
    response.setHeader('access-control-allow-methods', 'GET, HEAD, POST');
    response.setHeader(
      'access-control-allow-headers',
      ['authorization', 'content-type', 'x-requested-with', ...config.passHeaders].join(', '),
    );
    response.setHeader('access-control-max-age', '3600');
  }
  response.writeHead(204, { allow: 'GET, HEAD, POST, OPTIONS', vary: 'Origin' }).end();
  return true;
}

import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import { limits } from '../limits.js';
import { answerClientError } from './client-error.js';
import { Exchange } from './exchange.js';
import type { ProxyParts } from './parts.js';

/** Takes the requests that are its own, and returns false for the rest. */
export type Mount = (request: IncomingMessage, response: ServerResponse) => boolean;

/** Longer than a load balancer's idle time-out usually is, so that it never reuses a connection as we close it. */
const keepAliveTimeout = 72_000;

/** Plain `node:http`: the proxy has one route, and a framework would only add to each request's cost. */
export function createProxyServer(parts: ProxyParts, tls?: ServerOptions, mount?: Mount): Server {
  const options = { maxHeaderSize: limits.urlBytes, keepAliveTimeout };
  const handle = (request: IncomingMessage, response: ServerResponse): void => {
    // While shutting down, tell clients not to come back on this connection.
    if (!server.listening) response.setHeader('connection', 'close');
    if (!mount?.(request, response)) void new Exchange(parts, request, response).run();
  };
  const server = tls ? createSecureServer({ ...options, ...tls }, handle) : createServer(options, handle);
  return server.on('clientError', answerClientError);
}

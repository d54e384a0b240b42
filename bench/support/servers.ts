// A server of the benchmarks in a process of its own: `servers.ts <kind> <argument>`. It prints its port.
import { once } from 'node:events';
import { createServer, Agent } from 'node:http';
import { text } from 'node:stream/consumers';
import replyFrom from '@fastify/reply-from';
import fastify from 'fastify';
import { createProxyServer } from 'http-proxy-3';
import { syntheticGeoServer } from '../../test/support/synthetic-geoserver.js';

const servers = {
  /** `/calls` tells how many OGC requests it has had. */
  upstream(layers) {
    const answer = syntheticGeoServer(Number(layers));
    let calls = 0;
    return createServer({ keepAliveTimeout: 72_000 }, async (request, response) => {
      if (request.url === '/calls') return response.end(String(calls));
      if (!request.url.includes('/rest/')) calls += 1;
      answer(request, response, request.method === 'POST' ? await text(request) : '');
    });
  },
  async 'reply-from'(origin) {
    const app = fastify().register(replyFrom, { base: origin });
    await app.get('/*', (_request, reply) => reply.from()).ready();
    return app.server;
  },
  'http-proxy-3'(target) {
    const proxy = createProxyServer({ target, agent: new Agent({ keepAlive: true }) });
    proxy.on('error', (_error, _request, response) => response.destroy());
    return createServer((request, response) => proxy.web(request, response));
  },
};

const [kind, argument, port = '0'] = process.argv.slice(2);
const server = await servers[kind](argument);
await once(server.listen(Number(port), '127.0.0.1'), 'listening');
console.log(server.address().port);
// The benchmark holds the other end, so this process cannot outlive it.
process.stdin.on('end', () => process.exit()).resume();

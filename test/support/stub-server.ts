import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback that keeps what it was asked, and stops with the test. */
export async function stubServer(handle, port = 0) {
  const seen = [];
  const server = createServer(async (request, response) => {
    const body = (await buffer(request)).toString();
    seen.push({ method: request.method, url: request.url, headers: request.headers, body });
    handle(request, response, body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const stop = async () => {
    if (!server.listening) return;
    server.close();
    server.closeAllConnections();
    await once(server, 'close');
  };
  onTestFinished(stop);
  return {
    seen,
    stop,
    port: server.address().port,
    url: `http://127.0.0.1:${server.address().port}/geoserver`,
  };
}

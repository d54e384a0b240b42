import type { ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import type { Reply } from '../ogc/model.js';
import { UpstreamError } from '../upstream/model.js';
import { admit } from './admission.js';
import type { ClientRequest } from './client-request.js';
import { frontPage, isFrontPage } from './front-page.js';
import type { ProxyParts } from './parts.js';
import type { PassRoute } from './route.js';
import { staticFile } from './static-files.js';

/** How long a REST write waits for the catalog to show it. */
const refreshPatience = 5_000;

/** Serves what is no OGC request: the front page, static files, REST and the web interface. `undefined` if the answer has been sent. */
export async function serveOtherPath(
  { config, store, catalogs, upstream, passThrough }: ProxyParts,
  route: PassRoute,
  client: ClientRequest,
  response: ServerResponse,
): Promise<Reply | undefined> {
  const { record, links } = client;
  const { method, query } = record;
  const caller = await client.identify();
  record.action = {
    service: route.kind.toUpperCase(),
    request: /^(GET|HEAD)$/.test(method) ? 'read' : 'write',
  };
  if (isFrontPage(config, route, method)) return frontPage(links);
  admit(config, route, { method, caller, policy: store.snapshot.policy, catalog: catalogs.current() });
  if (route.kind === 'static') return staticFile(method, route, query, client.send);

  const upstreamUrl = upstream.pool.preferredUrl;
  if (upstreamUrl === undefined) throw new UpstreamError('UNREACHABLE', 'No upstream is configured');
  await passThrough.forward(client.incoming, response, {
    route,
    upstreamUrl,
    query,
    links,
    requestId: record.id,
    // The source logs a failed refresh, and the write has happened either way.
    afterWrite: () =>
      Promise.race([
        catalogs.refresh().catch(() => undefined),
        delay(refreshPatience, undefined, { ref: false }),
      ]),
  });
  return undefined;
}

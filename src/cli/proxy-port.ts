import type { Registry } from 'prom-client';
import { buildCompatibleApp } from '../admin/app.js';
import { isCompatibleApiUrl } from '../admin/paths.js';
import { createPassThrough } from '../proxy/pass-through.js';
import { createProxyServer, type Mount } from '../proxy/server.js';
import type { Denial } from '../telemetry/denials.js';
import { Telemetry } from '../telemetry/telemetry.js';
import type { Closers } from './closers.js';
import { drain, listen, tlsOf } from './listen.js';
import { compatibleApiOptions, readingsOf, type ListenerParts } from './listener-parts.js';

export interface ProxyPort {
  readonly url: string;
  readonly metrics: Registry;
}

export async function openProxyPort(
  parts: ListenerParts,
  closers: Closers,
  onDenial: (denial: Denial) => void,
): Promise<ProxyPort> {
  const { config, upstream } = parts;
  const telemetry = new Telemetry({ ...parts, read: () => readingsOf(parts), onDenial });
  const passThrough = closers.keep(
    await createPassThrough({ timeout: config.upstreamTimeout, ca: upstream.ca }),
  );
  const mount = config.adminOnProxy ? await mountCompatibleApis(parts, closers) : undefined;
  const server = createProxyServer({ ...parts, telemetry, passThrough }, tlsOf(config, 'proxy'), mount);
  closers.add(() => drain(server, config.shutdownTimeout));
  return { url: await listen(server, config, 'proxy'), metrics: telemetry.metrics.registry };
}

async function mountCompatibleApis(parts: ListenerParts, closers: Closers): Promise<Mount> {
  const app = closers.keep(await buildCompatibleApp(compatibleApiOptions(parts)));
  return (request, response) => {
    if (!isCompatibleApiUrl(request.url ?? '')) return false;
    app.routing(request, response);
    return true;
  };
}

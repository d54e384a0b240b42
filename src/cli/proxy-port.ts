import type { Registry } from 'prom-client';
import { buildCompatibleApp } from '../admin/app.js';
import { isCompatibleApiUrl } from '../admin/paths.js';
import { createPassThrough } from '../proxy/pass-through.js';
import { createProxyServer, type Mount } from '../proxy/server.js';
import type { Denial } from '../telemetry/denials.js';
import { Telemetry } from '../telemetry/telemetry.js';
import type { Closers } from './closers.js';
import { drain, listen, tlsOf } from './listen.js';
import { compatibleApiOptions, readingsOf, type Station } from './listener-parts.js';

export interface ProxyPort {
  readonly url: string;
  readonly metrics: Registry;
}

export async function openProxyPort(
  station: Station,
  closers: Closers,
  onDenial: (denial: Denial) => void,
): Promise<ProxyPort> {
  const { config, upstream } = station;
  const telemetry = new Telemetry({ ...station, read: () => readingsOf(station), onDenial });
  const passThrough = closers.keep(
    await createPassThrough({ timeout: config.upstreamTimeout, ca: upstream.ca }),
  );
  const mount = config.adminOnProxy ? await mountCompatibleApis(station, closers) : undefined;
  const server = createProxyServer({ ...station, telemetry, passThrough }, tlsOf(config, 'proxy'), mount);
  closers.add(() => drain(server, config.shutdownTimeout));
  return { url: await listen(server, config, 'proxy'), metrics: telemetry.metrics.registry };
}

async function mountCompatibleApis(station: Station, closers: Closers): Promise<Mount> {
  const app = closers.keep(await buildCompatibleApp(compatibleApiOptions(station)));
  return (request, response) => {
    if (!isCompatibleApiUrl(request.url ?? '')) return false;
    app.routing(request, response);
    return true;
  };
}

import type { Registry } from 'prom-client';
import { buildCompatibleApp } from '../admin/app.js';
import { isCompatibleApiUrl } from '../admin/paths.js';
import { settingError } from '../config/load.js';
import { createPassThrough } from '../proxy/pass-through.js';
import { createProxyServer, type Mount } from '../proxy/server.js';
import type { Denial } from '../telemetry/denials.js';
import { Telemetry } from '../telemetry/telemetry.js';
import { messageOf } from '../text/input-error.js';
import type { Closers } from './closers.js';
import { drain, listen, tlsOf } from './listen.js';
import { compatibleApiOptions, readingsOf, type Station } from './station.js';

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
  const telemetry = closers.keep(openTelemetry(station, onDenial));
  const passThrough = closers.keep(
    await createPassThrough({ timeout: config.upstreamTimeout, ca: upstream.ca }),
  );
  const mount = config.adminOnProxy ? await mountCompatibleApis(station, closers) : undefined;
  const server = createProxyServer({ ...station, telemetry, passThrough }, tlsOf(config, 'proxy'), mount);
  closers.add(() => drain(server, config.shutdownTimeout));
  return { url: await listen(server, config, 'proxy'), metrics: telemetry.metrics.registry };
}

function openTelemetry(station: Station, onDenial: (denial: Denial) => void): Telemetry {
  try {
    return new Telemetry({
      config: station.config,
      log: station.log,
      read: () => readingsOf(station),
      onDenial,
    });
  } catch (error) {
    throw settingError('auditFile', messageOf(error), error);
  }
}

async function mountCompatibleApis(station: Station, closers: Closers): Promise<Mount> {
  const app = closers.keep(await buildCompatibleApp(compatibleApiOptions(station)));
  return (request, response) => {
    if (!isCompatibleApiUrl(request.url ?? '')) return false;
    app.routing(request, response);
    return true;
  };
}

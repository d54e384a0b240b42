import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createSecureContext } from 'node:tls';
import { readSettingFile, settingError } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { messageOf } from '../text/input-error.js';

export interface Tls {
  readonly cert: string;
  readonly key: string;
}

export type Listener = 'proxy' | 'admin';

/** The admin port falls back on the proxy's certificate, so that its passwords are never the only thing in clear. */
export function tlsOf(config: Config, listener: Listener): Tls | undefined {
  const own = listener === 'admin' && config.adminTlsCert !== undefined;
  const [certSetting, keySetting] = own
    ? (['adminTlsCert', 'adminTlsKey'] as const)
    : (['tlsCert', 'tlsKey'] as const);
  const [certFile, keyFile] = [config[certSetting], config[keySetting]];
  if (certFile === undefined || keyFile === undefined) return undefined;
  const tls = { cert: readSettingFile(certSetting, certFile), key: readSettingFile(keySetting, keyFile) };
  try {
    createSecureContext(tls);
  } catch (error) {
    throw settingError(
      certSetting,
      `not a PEM certificate that fits ${keySetting}: ${messageOf(error)}`,
      error,
    );
  }
  return tls;
}

/** Returns the listener's URL. */
export async function listen(server: Server, config: Config, listener: Listener): Promise<string> {
  const portSetting = listener === 'proxy' ? 'port' : 'adminPort';
  const hostSetting = listener === 'admin' && config.adminHost !== undefined ? 'adminHost' : 'host';
  const host = config[hostSetting] ?? config.host;
  try {
    await once(server.listen({ host, port: config[portSetting], backlog: 4096 }), 'listening');
  } catch (error) {
    const blamesPort = /EADDRINUSE|EACCES/.test(messageOf(error));
    throw settingError(blamesPort ? portSetting : hostSetting, messageOf(error), error, config.fromFlags);
  }
  const { port } = server.address() as AddressInfo;
  const reachable =
    host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `${'setSecureContext' in server ? 'https' : 'http'}://${reachable}:${port}`;
}

/** Stops accepting, lets the requests under way finish, and cuts those that outlast the time-out. */
export async function drain(server: Server, timeout: number): Promise<void> {
  if (!server.listening) return;
  const closed = once(server.close(), 'close');
  // A connection that was busy at first would otherwise be kept alive after its answer.
  const sweep = setInterval(() => server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => server.closeAllConnections(), timeout);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}

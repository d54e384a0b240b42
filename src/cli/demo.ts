import { loadConfig } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { addSampleAccounts } from '../demo/accounts.js';
import { startSampleServer } from '../demo/server/server.js';
import { welcomeText } from '../demo/welcome.js';
import { publicBase } from '../proxy/target.js';
import { startFenceline } from './app.js';
import { Closers } from './closers.js';
import { configOf, printVariableWarnings, type ConfigOptions } from './options.js';
import { stopSignal } from './signals.js';

export interface Demo {
  readonly welcome: string;
  close(): Promise<void>;
}

export const runDemo = (options: ConfigOptions): Promise<void> => demo(configOf(options));

export async function demo(config: Config): Promise<void> {
  printVariableWarnings();
  const stopped = stopSignal();
  const running = await startDemo(config);
  console.log(`${running.welcome}\nPress Ctrl+C to stop.`);
  await stopped;
  await running.close();
}

/** Takes from the settings only where to listen and how to log in, so that it can never touch a real store or server. */
export function startDemo({
  host,
  port,
  adminHost,
  adminPort,
  publicUrl,
  adminPassword,
  fromFlags,
}: Config): Promise<Demo> {
  return Closers.guard(async (closers) => {
    const server = closers.keep(await startSampleServer());
    const fenceline = closers.keep(
      await startFenceline(
        {
          ...loadConfig({}),
          ...{ host, port, adminHost, adminPort, publicUrl, adminPassword, fromFlags },
          upstream: [server.url],
          database: ':memory:',
          // Log lines would scroll the links away.
          logLevel: 'warn',
          audit: false,
        },
        { demo: true },
      ),
    );
    const welcome = welcomeText(await addSampleAccounts(fenceline.store), {
      proxy: publicBase(publicUrl ?? fenceline.proxyUrl),
      admin: fenceline.adminUrl,
      adminPassword: fenceline.store.generatedAdminPassword,
    });
    return { welcome, close: () => closers.close() };
  });
}

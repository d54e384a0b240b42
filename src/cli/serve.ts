import { unknownVariables } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { contextPath } from '../proxy/route.js';
import { createLog } from '../telemetry/log.js';
import { startFenceline } from './app.js';
import { configOf, type ConfigOptions } from './options.js';
import { stopSignal } from './signals.js';

export const runServe = (options: ConfigOptions): Promise<void> => serve(configOf(options));

export async function serve(config: Config): Promise<void> {
  const log = createLog(config.logLevel);
  for (const variable of unknownVariables(process.env)) {
    log.warn(`${variable} is not a setting, and is ignored`);
  }
  const stopped = stopSignal();
  const fenceline = await startFenceline(config, {
    log,
    // Not through the log, which is kept and shipped elsewhere.
    onGeneratedPassword: (password) =>
      console.log(`The password of the user admin, shown only this once: ${password}`),
  });
  log.info({ proxy: fenceline.proxyUrl + contextPath, admin: fenceline.adminUrl }, 'Fenceline is listening');
  log.info({ signal: await stopped }, 'Stopping once the requests under way have finished');
  await fenceline.close();
}

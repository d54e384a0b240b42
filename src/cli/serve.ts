import type { Config } from '../config/settings.js';
import { contextPath } from '../proxy/route.js';
import { publicBase } from '../proxy/target.js';
import { createLog, logsToTerminal } from '../telemetry/log.js';
import { startFenceline, type Fenceline } from './app.js';
import { configOf, variableWarnings, type ConfigOptions } from './options.js';
import { stopSignal } from './signals.js';

export const runServe = (options: ConfigOptions): Promise<void> => serve(configOf(options));

export async function serve(config: Config): Promise<void> {
  const log = createLog(config.logLevel);
  for (const warning of variableWarnings()) log.warn(warning);
  const stopped = stopSignal();
  const fenceline = await startFenceline(config, {
    log,
    // Not through the log, which is kept and shipped elsewhere.
    onGeneratedPassword: (password) =>
      console.log(`The password of the user admin, shown only this once: ${password}`),
  });
  if (logsToTerminal()) console.error(startMessage(fenceline, config));
  else {
    log.info(
      { proxy: fenceline.proxyUrl + contextPath, admin: fenceline.adminUrl },
      'Fenceline is listening',
    );
  }
  void fenceline.upstreamHints().then((hints) => hints.forEach((hint) => log.warn(hint)));
  log.info({ signal: await stopped }, 'Stopping once the requests under way have finished');
  await fenceline.close();
}

function startMessage({ proxyUrl, adminUrl }: Fenceline, { publicUrl }: Config): string {
  return [
    '',
    'Fenceline is listening. Press Ctrl+C to stop.',
    `  proxy    ${proxyUrl}${contextPath}${publicUrl ? `, for clients ${publicBase(publicUrl)}` : ''}`,
    `  console  ${adminUrl}/console/`,
    '',
  ].join('\n');
}

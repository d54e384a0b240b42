import { existsSync } from 'node:fs';
import type { Config } from '../config/settings.js';
import { createLog } from '../telemetry/log.js';
import { openConfiguredStore } from './core.js';
import { demo } from './demo.js';
import { configOf, type ConfigOptions } from './options.js';
import { serve } from './serve.js';

/** What `npm start` runs. */
export async function runStart(options: ConfigOptions): Promise<void> {
  const config = configOf(options);
  await ((await hasUpstream(config)) ? serve(config) : demo(config));
}

async function hasUpstream(config: Config): Promise<boolean> {
  if (config.upstream.length > 0 || config.seed !== undefined) return true;
  // Opening a file that is not there would create it.
  if (!config.database.includes('://') && !existsSync(config.database)) return false;
  const store = await openConfiguredStore(config, createLog(config.logLevel));
  const stored = store.snapshot.instances.byName(config.instance)?.baseUrl;
  await store.close();
  return stored !== undefined;
}

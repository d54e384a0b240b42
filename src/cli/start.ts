import { existsSync } from 'node:fs';
import { ConfigError } from '../config/load.js';
import { variableOf, type Config } from '../config/settings.js';
import { meantVariable, unknownVariables } from '../config/unknown-variables.js';
import { createLog } from '../telemetry/log.js';
import { openConfiguredStore } from './core.js';
import { demo } from './demo.js';
import { configOf, type ConfigOptions } from './options.js';
import { serve } from './serve.js';

/** What `npm start` runs. */
export async function runStart(options: ConfigOptions): Promise<void> {
  const config = configOf(options);
  if (await hasUpstream(config)) return serve(config);
  refuseLostUpstream(process.env);
  return demo(config);
}

/** Whoever tried to name a GeoServer does not want sample data in its place. */
function refuseLostUpstream(env: NodeJS.ProcessEnv): void {
  const variable = variableOf('upstream');
  const misspelt = unknownVariables(env).find((name) => env[name] && meantVariable(name) === variable);
  if (misspelt) {
    throw new ConfigError(
      `${misspelt} is not a setting. Did you mean ${variable}? Correct it, or unset it to run the demo`,
    );
  }
  if (env.npm_config_upstream) {
    throw new ConfigError('npm kept --upstream for itself. Put -- before it: npm start -- --upstream URL');
  }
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

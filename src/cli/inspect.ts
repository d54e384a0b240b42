import { existsSync } from 'node:fs';
import type { Config } from '../config/settings.js';
import { createLog } from '../telemetry/log.js';
import { type Core, openCore } from './core.js';

/** Opening a SQLite file that is not there would create it. */
export function lacksDatabase({ database }: Config): boolean {
  return database !== ':memory:' && !/^postgres(ql)?:\/\//i.test(database) && !existsSync(database);
}

/** Opens the store and the upstream for one look. The log stays silent unless debugging is asked for. */
export async function lookAt<T>(config: Config, look: (core: Core) => Promise<T>): Promise<T> {
  const isDebugging = config.logLevel === 'debug' || config.logLevel === 'trace';
  const core = await openCore(config, createLog(isDebugging ? config.logLevel : 'silent'));
  try {
    return await look(core);
  } finally {
    await core.close();
  }
}

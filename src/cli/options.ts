import { ConfigError, loadConfig, type Flags } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { unknownVariables, unknownVariableWarning } from '../config/unknown-variables.js';

export interface ConfigOptions extends Flags {
  readonly config?: string;
}

export function configOf({ config, upstream, port, adminPort }: ConfigOptions): Config {
  try {
    return loadConfig({ file: config, env: process.env, flags: { upstream, port, adminPort } });
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // A misspelt variable may be why a setting is missing.
    throw new ConfigError([error.message, ...variableWarnings()].join('\n'), { cause: error });
  }
}

export function variableWarnings(): string[] {
  return unknownVariables(process.env).map(unknownVariableWarning);
}

/** For the commands that keep no log. */
export function printVariableWarnings(): void {
  for (const warning of variableWarnings()) console.error(`warning: ${warning}`);
}

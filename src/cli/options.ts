import { loadConfig } from '../config/load.js';
import type { Config } from '../config/settings.js';

export interface ConfigOptions {
  readonly config?: string;
}

export function configOf({ config }: ConfigOptions): Config {
  return loadConfig({ file: config, env: process.env });
}

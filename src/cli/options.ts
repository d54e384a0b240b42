import type { Command } from 'commander';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/settings.js';

export interface ConfigOptions {
  readonly config?: string;
}

export function withConfig(command: Command): Command {
  return command.option('-c, --config <file>', 'a YAML file of settings; FENCELINE_* variables win over it');
}

export function configOf({ config }: ConfigOptions): Config {
  return loadConfig({ file: config, env: process.env });
}

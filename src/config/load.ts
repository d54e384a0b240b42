import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import { decodeText } from '../text/decode.js';
import { messageOf } from '../text/input-error.js';
import { withLineFeeds } from '../text/line-ends.js';
import { conflictsIn, settingKeys, settings, variableOf, type Config, type SettingKey } from './settings.js';

/** Stops the start. The message names the setting, and never repeats a value, which may be a secret. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

export function settingError(key: SettingKey, reason: string, cause?: unknown): ConfigError {
  return new ConfigError(`${variableOf(key)} (${key}): ${reason}`, { cause });
}

export interface ConfigSources {
  /** The path of a YAML file. */
  readonly file?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
}

type RawValues = Partial<Record<SettingKey, unknown>>;

const keysBySpelling = new Map(settingKeys.map((key) => [key.toLowerCase(), key]));
const pathSettings = /^(database|seed|tlsKey|.*(Ca|Cert|TlsKey|PublicKey|File))$/;

/** Reads the file, then the variables, which win. */
export function loadConfig({ file, env = {} }: ConfigSources): Config {
  const raw: RawValues = file === undefined ? {} : readFile(file);
  for (const key of settingKeys) {
    // A file of variables saved with CRLF leaves a carriage return on each value.
    const value = env[variableOf(key)]?.replace(/\r$/, '');
    if (value?.trim()) raw[key] = value;
  }

  const result = settings.safeParse(raw);
  const problems = result.success
    ? [...conflictsIn(result.data)]
    : result.error.issues.map(({ path, message }) => [path[0] as SettingKey, message] as const);
  if (result.success && problems.length === 0) return result.data;
  throw new ConfigError(problems.map(([key, reason]) => settingError(key, reason).message).join('\n'));
}

/** Variables that look like settings and are none: most likely misspelt. */
export function unknownVariables(env: NonNullable<ConfigSources['env']>): string[] {
  const known = new Set(settingKeys.map(variableOf));
  return Object.keys(env).filter((name) => name.startsWith('FENCELINE_') && !known.has(name));
}

/** The content of the file that a setting names. */
export function readSettingFile(key: SettingKey, path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw settingError(key, `cannot read ${path}: ${messageOf(error)}`, error);
  }
}

function readFile(file: string): RawValues {
  const raw: RawValues = {};
  for (const [spelling, value] of Object.entries(readYaml(file))) {
    const key = keysBySpelling.get(spelling.toLowerCase().replace(/^fenceline_|[\s_-]/g, ''));
    if (!key) {
      throw new ConfigError(
        `${file}: "${spelling}" is not a setting; docs/reference/configuration.md lists them`,
      );
    }
    if (key in raw) throw new ConfigError(`${file}: ${key} is set twice`);
    if (value === '' || value === null || value === '~' || value === 'null') continue;
    const isPath =
      typeof value === 'string' &&
      pathSettings.test(key) &&
      !/:\/\/|^:memory:$|-----BEGIN|^\s*\{/.test(value);
    raw[key] = isPath ? resolve(dirname(file), value) : value;
  }
  return raw;
}

function readYaml(file: string): object {
  let content: unknown;
  try {
    // The failsafe schema keeps every value as text, so that a password of 0123 or 1e3 survives.
    const document = parseDocument(withLineFeeds(decodeText(readFileSync(file))), { schema: 'failsafe' });
    const [error] = document.errors;
    // Only the first line: the rest quotes the file, secrets included.
    if (error) throw new Error(error.message.split('\n', 1)[0]?.replace(/:$/, ''));
    content = document.toJS() ?? {};
  } catch (error) {
    throw new ConfigError(`${file}: ${messageOf(error)}`, { cause: error });
  }
  if (content === '') return {};
  if (typeof content === 'object' && content !== null && !Array.isArray(content)) return content;
  throw new ConfigError(`${file}: expected lines of "setting: value"`);
}

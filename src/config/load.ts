import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import { decodeText } from '../text/decode.js';
import { messageOf } from '../text/input-error.js';
import { withLineFeeds } from '../text/line-ends.js';
import {
  conflictsIn,
  flagOf,
  settingKeys,
  settings,
  variableOf,
  type Config,
  type SettingKey,
} from './settings.js';

/** Stops the start. The message names the setting, and never repeats a value, which may be a secret. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';
}

export function settingError(
  key: SettingKey,
  reason: string,
  cause?: unknown,
  fromFlags: Config['fromFlags'] = [],
): ConfigError {
  const name = fromFlags.includes(key) ? flagOf(key) : `${variableOf(key)} (${key})`;
  return new ConfigError(`${name}: ${reason}`, { cause });
}

/** The settings that have a flag on the command line. */
export type Flags = Readonly<Partial<Record<'upstream' | 'port' | 'adminPort', string>>>;

export interface ConfigSources {
  /** The path of a YAML file. */
  readonly file?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly flags?: Flags;
}

type RawValues = Partial<Record<SettingKey, unknown>>;

const keysBySpelling = new Map(settingKeys.map((key) => [key.toLowerCase(), key]));
const pathSettings = /^(database|seed|tlsKey|.*(Ca|Cert|TlsKey|PublicKey|File))$/;

/** Reads the file, then the variables, then the flags. The later one wins. */
export function loadConfig({ file, env = {}, flags = {} }: ConfigSources): Config {
  const raw: RawValues = file === undefined ? {} : readFile(file);
  for (const key of settingKeys) {
    // A file of variables saved with CRLF leaves a carriage return on each value.
    const value = env[variableOf(key)]?.replace(/\r$/, '');
    if (value?.trim()) raw[key] = value;
  }
  const fromFlags = (Object.keys(flags) as (keyof Flags)[]).filter((key) => flags[key] !== undefined);
  for (const key of fromFlags) {
    // An empty variable counts as unset, but an empty flag is a slip, such as a script's unset "$URL".
    if (!/[^\s,]/.test(flags[key] ?? '')) throw settingError(key, 'the value is empty', undefined, fromFlags);
    raw[key] = flags[key];
  }

  const { data, error } = settings.safeParse(raw);
  const config = data && { ...data, fromFlags };
  const problems = config
    ? [...conflictsIn(config)]
    : (error?.issues ?? []).map(({ path, message }) => [path[0] as SettingKey, message] as const);
  if (config && problems.length === 0) return config;
  throw new ConfigError(
    problems.map(([key, reason]) => settingError(key, reason, undefined, fromFlags).message).join('\n'),
  );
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

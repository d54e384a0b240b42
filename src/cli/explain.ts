import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { settingError } from '../config/load.js';
import { explain } from '../diagnosis/explain.js';
import { explainQuery, type ExplainQuery } from '../diagnosis/explanation.js';
import { printExplanation } from '../diagnosis/print.js';
import { decodeText } from '../text/decode.js';
import { InputError } from '../text/input-error.js';
import { lacksDatabase, lookAt } from './inspect.js';
import { configOf, printVariableWarnings, type ConfigOptions } from './options.js';

interface ExplainOptions extends ConfigOptions {
  readonly user?: string;
  readonly roles?: string;
  readonly ip?: string;
  readonly date?: string;
  readonly body?: string;
  readonly json?: boolean;
}

export async function runExplain(url: string, options: ExplainOptions): Promise<void> {
  const query = await queryOf(url, options);
  const config = configOf(options);
  printVariableWarnings();
  if (lacksDatabase(config)) throw settingError('database', `there is no file ${config.database}`);
  const explanation = await lookAt(config, async (core) => {
    await core.catalogs.started;
    const { error } = core.catalogs.status();
    if (!core.catalogs.current()) throw new Error(`The upstream's catalog cannot be read: ${error}`);
    return explain(query, core);
  });
  console.log(options.json ? JSON.stringify(explanation, null, 2) : printExplanation(explanation));
  process.exitCode = explanation.outcome === 'served' ? 0 : 2;
}

async function queryOf(
  url: string,
  { user, roles, ip, date, body: file }: ExplainOptions,
): Promise<ExplainQuery> {
  const bytes =
    file === undefined ? undefined : await (file === '-' ? buffer(process.stdin) : readFile(file));
  const roleList = roles?.split(',').flatMap((role) => role.trim() || []);
  const { data, error } = explainQuery.safeParse({
    url,
    user,
    roles: roleList,
    ip,
    date,
    body: bytes && decodeText(bytes),
  });
  if (data) return data;
  throw new InputError(
    error.issues.map(({ path, message }) => `Invalid ${path.join('.')}: ${message}`).join('; '),
  );
}

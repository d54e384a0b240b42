import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Command } from 'commander';
import { settingError } from '../config/load.js';
import { explain } from '../diagnosis/explain.js';
import { explainQuery, type ExplainQuery } from '../diagnosis/explanation.js';
import { printExplanation } from '../diagnosis/print.js';
import { decodeText } from '../text/decode.js';
import { InputError } from '../text/input-error.js';
import { lacksDatabase, lookAt } from './inspect.js';
import { configOf, type ConfigOptions, withConfig } from './options.js';

interface ExplainOptions extends ConfigOptions {
  readonly user?: string;
  readonly roles?: string;
  readonly ip?: string;
  readonly date?: string;
  readonly body?: string;
  readonly json?: boolean;
}

export function explainCommand(): Command {
  return withConfig(new Command('explain'))
    .description('show the rules, the decisions and the upstream requests for an OGC URL, without serving it')
    .argument('<url>', 'as the client sends it, whole or from the path on; quote it')
    .option('-u, --user <name>', 'who asks; anonymous without it')
    .option('-r, --roles <list>', "all their roles, comma-separated, in place of the stored user's")
    .option('--ip <address>', 'where they ask from')
    .option('--date <yyyy-MM-dd>', 'when they ask; today in UTC without it')
    .option('-b, --body <file>', 'the XML of a POST; - reads standard input')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      '\nExit status: 0 if the request would be served, 2 if it would be refused, 1 on an error.',
    )
    .action(run);
}

async function run(url: string, options: ExplainOptions): Promise<void> {
  const query = await queryOf(url, options);
  const config = configOf(options);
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

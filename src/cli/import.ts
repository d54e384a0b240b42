import { existsSync } from 'node:fs';
import type { Config } from '../config/settings.js';
import { importBundles, type ImportOptions } from '../import/apply.js';
import { readPath } from '../import/file.js';
import type { Bundle, Report } from '../import/model.js';
import { changeLines, summaryLines } from '../import/report.js';
import { readServer } from '../import/server.js';
import type { Store } from '../store/model.js';
import { createLog } from '../telemetry/log.js';
import { openConfiguredStore } from './core.js';
import { configOf, printVariableWarnings, type ConfigOptions } from './options.js';

interface Options extends ConfigOptions, ImportOptions {
  readonly user: string;
  readonly password?: string;
}

export async function runImport(sources: readonly string[], options: Options): Promise<void> {
  const config = configOf(options);
  printVariableWarnings();
  const bundles: Bundle[][] = [];
  for (const source of sources) bundles.push(await readSource(source, options));
  const store = await openTarget(config, options);
  try {
    print(await importBundles(store, bundles.flat(), options), options);
  } finally {
    await store.close();
  }
}

function readSource(source: string, options: Options): Promise<Bundle[]> {
  if (!/^https?:\/\//i.test(source)) return readPath(source);
  const url = new URL(source);
  const password = decodeURIComponent(url.password) || options.password;
  if (!password) throw new Error(`${url.origin}: give the password with --password or IMPORT_PASSWORD`);
  return readServer(url, { user: decodeURIComponent(url.username) || options.user, password });
}

/** A dry run must not leave a new database file behind. */
function openTarget(config: Config, { dryRun }: Options): Promise<Store> {
  const { database } = config;
  const isAbsent = !database.includes('://') && !existsSync(database);
  return openConfiguredStore(
    dryRun && isAbsent ? { ...config, database: ':memory:' } : config,
    createLog('error'),
  );
}

function print(report: Report, { dryRun }: Options): void {
  const changes = changeLines(report);
  const applied = dryRun ? 'Dry run: nothing was changed.' : 'Imported.';
  const outcome = changes.length > 0 ? applied : 'Nothing to change.';
  console.log([...(dryRun ? changes : []), ...summaryLines(report), outcome].join('\n'));
  for (const warning of report.warnings) console.error(`warning: ${warning}`);
}

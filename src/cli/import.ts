import { existsSync } from 'node:fs';
import { Command, Option } from 'commander';
import type { Config } from '../config/settings.js';
import { importBundles, type ImportOptions } from '../import/apply.js';
import { readPath } from '../import/file.js';
import type { Bundle, Report } from '../import/model.js';
import { changeLines, summaryLines } from '../import/report.js';
import { readServer } from '../import/server.js';
import type { Store } from '../store/model.js';
import { createLog } from '../telemetry/log.js';
import { openConfiguredStore } from './core.js';
import { configOf, withConfig, type ConfigOptions } from './options.js';

interface Options extends ConfigOptions, ImportOptions {
  readonly user: string;
  readonly password?: string;
}

const sourcesHelp = `
A source is one of:
  a GeoFence backup, or a list of rules or admin rules in XML or JSON
  layers.properties, services.properties, rest.properties, or the folder that holds them
  a rule file in YAML
  the URL of a running GeoServer, standalone GeoFence or Fenceline

Example:
  fenceline import --dry-run --password geoserver http://localhost:8080/geoserver`;

export function importCommand(): Command {
  return withConfig(new Command('import'))
    .description('bring rules, users and ACLs over from GeoFence or GeoServer, all or nothing')
    .argument('<source...>', 'files, folders or URLs')
    .option('-n, --dry-run', 'list what would change, and change nothing')
    .option('--replace', 'also remove the stored rules that the sources lack')
    .option('-u, --user <name>', 'an administrator of the server', 'admin')
    .addOption(
      new Option('-p, --password <password>', "that administrator's password").env('IMPORT_PASSWORD'),
    )
    .addHelpText('after', sourcesHelp)
    .action(runImport);
}

async function runImport(sources: readonly string[], options: Options): Promise<void> {
  const config = configOf(options);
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

// Each action loads its own code, so that --help and --version load none.
import { Command, Option } from 'commander';

const settingsHelp = `
The main settings; docs/reference/configuration.md has them all:
  FENCELINE_UPSTREAM        GeoServer's base URL, or several with commas
  FENCELINE_ADMIN_PASSWORD  of the user admin (default: generated, shown once)
  FENCELINE_DATABASE        a file or postgres:// URL (default: ./fenceline.db)
  FENCELINE_HOST            where to listen (default: 127.0.0.1)
  FENCELINE_PORT            of the proxy (default: 8000)
  FENCELINE_ADMIN_PORT      of the admin APIs and the console (default: 8001)`;

const sourcesHelp = `
A source is one of:
  a GeoFence backup, or a list of rules or admin rules in XML or JSON
  layers.properties, services.properties, rest.properties, or the folder that holds them
  a rule file in YAML
  the URL of a running GeoServer, standalone GeoFence or Fenceline

Example:
  fenceline import --dry-run --password geoserver http://localhost:8080/geoserver`;

const settingFlags = {
  upstream: () =>
    new Option('--upstream <url>', "GeoServer's base URL, or several with commas").argParser(
      (url, earlier?: string) => (earlier === undefined ? url : `${earlier},${url}`),
    ),
  port: () => new Option('--port <number>', 'the port of the proxy (default: 8000)'),
  adminPort: () =>
    new Option('--admin-port <number>', 'the port of the console and the admin APIs (default: 8001)'),
};

function command(name: string, ...flags: (keyof typeof settingFlags)[]): Command {
  const created = new Command(name).option(
    '-c, --config <file>',
    'a YAML file of settings; FENCELINE_* variables win over it, and flags over both',
  );
  for (const flag of flags) created.addOption(settingFlags[flag]());
  return created;
}

function lazily<Args extends unknown[]>(load: () => Promise<(...args: Args) => Promise<void>>) {
  return async (...args: Args): Promise<void> => (await load())(...args);
}

export function serveCommand(): Command {
  return command('serve', 'upstream', 'port', 'adminPort')
    .description('run the proxy and the admin APIs')
    .addHelpText('after', settingsHelp)
    .action(lazily(async () => (await import('./serve.js')).runServe));
}

export function demoCommand(): Command {
  return command('demo', 'port', 'adminPort')
    .description('try Fenceline on sample data, with sample users and rules; needs no GeoServer')
    .action(lazily(async () => (await import('./demo.js')).runDemo));
}

export function checkCommand(): Command {
  return command('check', 'upstream', 'port', 'adminPort')
    .description('look for mistakes in the configuration, the upstream and the rules, changing nothing')
    .option('-u, --user <name>', 'whom to try the upstream as, when forwardAs is header')
    .option('--offline', 'leave out all that needs the upstream')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      '\nExit status: 0 if all is well, 1 if there are errors, 2 if there are only warnings.',
    )
    .action(lazily(async () => (await import('./check.js')).runCheck));
}

export function importCommand(): Command {
  return command('import')
    .description('bring rules, users and ACLs over from GeoFence or GeoServer, all or nothing')
    .argument('<source...>', 'files, folders or URLs')
    .option('-n, --dry-run', 'list what would change, and change nothing')
    .option('--replace', 'also remove the stored rules that the sources lack')
    .option('-u, --user <name>', 'an administrator of the server', 'admin')
    .addOption(
      new Option('-p, --password <password>', "that administrator's password").env('IMPORT_PASSWORD'),
    )
    .addHelpText('after', sourcesHelp)
    .action(lazily(async () => (await import('./import.js')).runImport));
}

export function explainCommand(): Command {
  return command('explain', 'upstream', 'port')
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
    .action(lazily(async () => (await import('./explain.js')).runExplain));
}

export function startCommand(): Command {
  return command('start', 'upstream', 'port', 'adminPort')
    .description('serve if an upstream is configured, and otherwise run the demo')
    .action(lazily(async () => (await import('./start.js')).runStart));
}

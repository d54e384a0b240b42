#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { withoutSecrets } from '../telemetry/log.js';
import { messageOf } from '../text/input-error.js';
import { checkCommand } from './check.js';
import { demoCommand } from './demo.js';
import { explainCommand } from './explain.js';
import { importCommand } from './import.js';
import { serveCommand } from './serve.js';
import { startCommand } from './start.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as Record<
  'version' | 'description',
  string
>;

const program = new Command('fenceline')
  .description(description)
  .version(version)
  .showHelpAfterError('Run with --help for usage.')
  .addHelpText(
    'after',
    '\nTry it:  fenceline demo\nRun it:  FENCELINE_UPSTREAM=http://localhost:8080/geoserver fenceline serve',
  );
for (const command of [serveCommand(), demoCommand(), checkCommand(), importCommand(), explainCommand()])
  program.addCommand(command.copyInheritedSettings(program));
program.addCommand(startCommand(), { hidden: true });

try {
  await program.parseAsync();
} catch (error) {
  console.error(`fenceline: ${withoutSecrets(messageOf(error))}`);
  process.exitCode = 1;
}

#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { messageOf } from '../text/input-error.js';
import {
  checkCommand,
  demoCommand,
  explainCommand,
  importCommand,
  serveCommand,
  startCommand,
} from './commands.js';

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
    '\nTry it:  fenceline demo\nRun it:  fenceline serve --upstream http://localhost:8080/geoserver',
  );
for (const command of [serveCommand(), demoCommand(), checkCommand(), importCommand(), explainCommand()]) {
  program.addCommand(command.copyInheritedSettings(program));
}
program.addCommand(startCommand(), { hidden: true });

try {
  await program.parseAsync();
} catch (error) {
  const { withoutSecrets } = await import('../telemetry/log.js');
  console.error(`fenceline: ${withoutSecrets(messageOf(error))}`);
  process.exitCode = 1;
}

import { meantVariable, unknownVariables, unknownVariableWarning } from '../config/unknown-variables.js';
import { check, type CheckOptions } from '../diagnosis/check/check.js';
import { type CheckReport, Findings } from '../diagnosis/check/findings.js';
import { printCheck } from '../diagnosis/print.js';
import { withoutSecrets } from '../telemetry/log.js';
import { messageOf } from '../text/input-error.js';
import { lacksDatabase, lookAt } from './inspect.js';
import { tlsOf } from './listen.js';
import { configOf, type ConfigOptions } from './options.js';

interface CommandOptions extends ConfigOptions, CheckOptions {
  readonly json?: boolean;
}

export async function runCheck(options: CommandOptions): Promise<void> {
  const report = await reportOn(options);
  console.log(options.json ? JSON.stringify(report, null, 2) : printCheck(report));
  process.exitCode = report.counts.error > 0 ? 1 : report.ok ? 0 : 2;
}

/** Whatever would stop `serve` from starting is a finding too. */
async function reportOn(options: CommandOptions): Promise<CheckReport> {
  const findings = new Findings();
  try {
    let config = configOf(options);
    for (const name of unknownVariables(process.env)) {
      findings.add(meantVariable(name) ? 'warning' : 'note', 'configuration', unknownVariableWarning(name));
    }
    for (const listener of ['proxy', 'admin'] as const) tlsOf(config, listener);
    if (lacksDatabase(config)) {
      findings.add(
        'note',
        'configuration',
        `There is no database ${config.database} yet; serve will create it`,
      );
      config = { ...config, database: ':memory:' };
    }
    return await lookAt(config, (core) => check(core, options, findings));
  } catch (error) {
    findings.add('error', 'configuration', withoutSecrets(messageOf(error)));
    return findings.report({ revision: 0, rules: 0 });
  }
}

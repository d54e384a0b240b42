import { adminRuleKind, ruleKind } from '../documents/rules/kinds.js';
import type { Store, Transaction } from '../store/model.js';
import { mergeAcl } from './merge-acl.js';
import { mergeEntities } from './merge-entities.js';
import { mergeRules } from './merge-rules.js';
import type { Bundle, Report } from './model.js';

export interface ImportOptions {
  readonly replace?: boolean;
  /** Do everything, and then take it back. */
  readonly dryRun?: boolean;
}

class Rehearsed extends Error {
  constructor(readonly report: Report) {
    super('A dry run is rolled back');
  }
}

/** Writes the bundles in one transaction. Doing so again changes nothing. */
export async function importBundles(
  store: Store,
  bundles: readonly Bundle[],
  { replace = false, dryRun }: ImportOptions = {},
): Promise<Report> {
  try {
    return await store.write('import', async (tx) => {
      const report = await merge(store, tx, bundles, replace);
      if (dryRun) throw new Rehearsed(report);
      return report;
    });
  } catch (error) {
    if (error instanceof Rehearsed) return error.report;
    throw error;
  }
}

export async function merge(
  store: Store,
  tx: Transaction,
  bundles: readonly Bundle[],
  replace: boolean,
): Promise<Report> {
  const report: Report = { changes: [], warnings: bundles.flatMap(({ warnings = [] }) => warnings) };
  const options = { replace, report };
  for (const bundle of bundles) await mergeEntities(store, tx, bundle, report);
  if (bundles.some(({ rules }) => rules)) {
    await mergeRules(
      tx,
      ruleKind,
      bundles.flatMap(({ rules = [] }) => rules),
      options,
    );
  }
  if (bundles.some(({ adminRules }) => adminRules)) {
    await mergeRules(
      tx,
      adminRuleKind,
      bundles.flatMap(({ adminRules = [] }) => adminRules),
      options,
    );
  }
  mergeAcl(tx, bundles, options);
  return report;
}

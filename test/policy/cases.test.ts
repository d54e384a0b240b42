import { test } from 'vitest';
import { Policy } from '../../src/policy/policy.js';
import { validateRule } from '../../src/policy/validate.js';
import { ask } from './builders.js';
import { cases, expectDecision } from './cases.js';

/** The cases are written as the embedded API takes them. */
function ruleOf({ layerDetails, ...rule }, index) {
  const attributes = layerDetails?.attributes?.map(({ accessType, ...rest }) => ({
    ...rest,
    access: accessType,
  }));
  const content = validateRule({ ...rule, layerDetails: layerDetails && { ...layerDetails, attributes } });
  return { ...content, id: index + 1, priority: rule.priority };
}

test.each(cases)('$name', async ({ rules, queries }) => {
  const policy = Policy.of({ rules: rules.map(ruleOf) });
  for (const { query, expect } of queries) expectDecision(await ask(policy, query), expect);
});

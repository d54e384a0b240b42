import { accessTypes, type AdminRuleContent, type RuleContent } from '../../policy/model.js';
import { validateAdminRule, validateRule } from '../../policy/validate.js';
import type { Patch, RuleInput, RuleKind } from './model.js';

export const ruleKind: RuleKind<RuleContent> = {
  service: 'rules',
  noun: 'rule',
  accesses: accessTypes,
  listIn: (policy) => policy.rules,
  editorIn: (tx) => tx.rules,
  blank: (access) => ({ access }),
  merge: mergeRule,
  validate: validateRule,
};

export const adminRuleKind: RuleKind<AdminRuleContent> = {
  service: 'adminrules',
  noun: 'admin rule',
  accesses: ['ADMIN', 'USER'],
  listIn: (policy) => policy.adminRules,
  editorIn: (tx) => tx.adminRules,
  blank: (access) => ({ access }),
  merge: (base, { access, match }) => patched<AdminRuleContent>(base, { ...match, access }),
  validate: validateAdminRule,
};

/** Whether the area, filter type and catalog mode of the standalone `constraints` are the rule's `limits`. */
export function constraintsAreLimits({ access, limits, layerDetails: details }: RuleContent): boolean {
  return access === 'LIMIT' || (limits !== undefined && !details?.allowedArea && !details?.catalogMode);
}

function mergeRule(base: RuleContent, input: RuleInput<RuleContent>): RuleContent {
  const access = input.access ?? base.access;
  // A rule that becomes a denial grants nothing, so dropping its old limits is safe.
  let { limits, layerDetails }: Partial<RuleContent> = access === 'DENY' ? {} : base;
  if (input.constraints && constraintsAreLimits({ access, limits, layerDetails })) {
    const { allowedArea, spatialFilterType, catalogMode, ...details } = input.constraints;
    limits = patched(limits ?? {}, { allowedArea, spatialFilterType, catalogMode });
    layerDetails = patched(layerDetails ?? {}, details);
  } else layerDetails = patched(layerDetails ?? {}, input.constraints);
  return {
    ...patched<RuleContent>(base, input.match),
    access,
    limits: patched(limits ?? {}, input.limits),
    layerDetails: patched(layerDetails, input.layerDetails),
  };
}

function patched<Fields extends object>(base: Fields, patch: Patch<Fields> = {}): Fields {
  const result = { ...base };
  for (const key in patch) {
    const value = patch[key];
    if (value !== undefined) result[key] = (value === '' ? undefined : value) as Fields[typeof key];
  }
  return result;
}

import type { LayerDetails, RuleContent } from '../../../src/policy/model.js';
import { boxWkt } from './dataset/features.js';

// Rules for a layer or group, named as `workspace:name` or bare.

function match(name: string) {
  const [workspace, layer] = name.includes(':') ? name.split(':') : [undefined, name];
  return { workspace, layer };
}

export const allowAll: RuleContent = { access: 'ALLOW' };
export const deny = (name: string): RuleContent => ({ access: 'DENY', ...match(name) });
export const allow = (name: string, layerDetails?: LayerDetails, roleName?: string): RuleContent => ({
  access: 'ALLOW',
  ...match(name),
  layerDetails,
  roleName,
});
export const limit = (
  name: string,
  box: Parameters<typeof boxWkt>[0],
  spatialFilterType: 'INTERSECT' | 'CLIP' = 'INTERSECT',
): RuleContent => ({
  access: 'LIMIT',
  ...match(name),
  limits: { allowedArea: boxWkt(box), spatialFilterType },
});

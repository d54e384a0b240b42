import { expect } from 'vitest';
import type { RuleContent } from '../../../src/policy/model.js';
import { adminClient } from '../../support/fenceline-process.js';
import type { useLive } from '../support/index.js';
import { getFeature } from '../wfs/support.js';
import { map, type Query } from '../wms/support.js';

export const rulesPath = '/geoserver/rest/geofence/rules';

export const forRole = (roleName: string, ...rules: RuleContent[]) =>
  rules.map((rule) => ({ ...rule, roleName }));

/** A rule as the embedded GeoFence API takes it. */
function ruleBody({ layerDetails, ...rule }: RuleContent) {
  const attributes = layerDetails?.attributes?.map(({ name, access }) => ({ name, accessType: access }));
  return { ...rule, layerDetails: layerDetails && { ...layerDetails, attributes } };
}

/** An administrator and callers who know nothing but the HTTP APIs. */
export function overHttp(live: ReturnType<typeof useLive>) {
  const api = () => adminClient(live.app.adminUrl);
  return {
    /** Empties the store, then adds users with their roles, and rules from priority 1. */
    async given(users: Record<string, string[]>, ...rules: RuleContent[]) {
      expect((await live.admin('/geofence/rest/config/cleanup', { method: 'PUT' })).status).toBeLessThan(300);
      for (const [name, roles] of Object.entries(users)) await api().addUser(name, roles);
      if (rules.length > 0) await api().addRules(rules.map(ruleBody));
    },
    /** Returns its id. */
    addRule: (priority: number, rule: RuleContent) => api().addRule({ priority, ...ruleBody(rule) }),
    mapAs: (as: string | undefined, layers: string, params: Query = {}) =>
      live.fetch('/wms', { as, params: map({ layers, ...params }) }),
    directMap: (layers: string, params: Query = {}) =>
      live.direct('/wms', { params: map({ layers, ...params }) }),
    featuresAs: (as: string | undefined, typeName: string, params = {}) =>
      live.fetch('/wfs', { as, ...getFeature(typeName, params) }),
    directFeatures: (typeName: string, params = {}) => live.direct('/wfs', getFeature(typeName, params)),
  };
}

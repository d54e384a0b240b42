import { printWkt } from '../geometry/wkt.js';
import type { RuleContent } from '../policy/model.js';
import type { Store } from '../store/model.js';
import { natureReserve, northDistrict } from './sample/features.js';
import { workspace } from './sample/layers.js';

export const samplePassword = 'demo';

type SampleRule = Omit<RuleContent, 'roleName' | 'workspace'>;

interface Account {
  readonly user: string;
  readonly role: string;
  readonly sees: string;
  readonly rules: readonly SampleRule[];
}

const allow = (...layers: string[]): SampleRule[] => layers.map((layer) => ({ access: 'ALLOW', layer }));

const accounts: readonly Account[] = [
  {
    user: 'planner',
    role: 'PLANNING',
    sees: 'everything, power cables included',
    rules: [{ access: 'ALLOW' }],
  },
  {
    user: 'surveyor',
    role: 'SURVEY',
    sees: 'parcels and wells in the north district; over WFS they stay whole (area, INTERSECT)',
    rules: ['parcels', 'wells'].map((layer) => ({
      access: 'ALLOW',
      layer,
      layerDetails: { allowedArea: printWkt(northDistrict, 4326), spatialFilterType: 'INTERSECT' },
    })),
  },
  {
    user: 'ranger',
    role: 'RESERVE',
    sees: 'parcels and wells in the nature reserve; over WFS they are cut too (area, CLIP)',
    rules: [
      ...['parcels', 'wells'].map((layer): SampleRule => ({
        access: 'LIMIT',
        layer,
        limits: { allowedArea: printWkt(natureReserve, 4326), spatialFilterType: 'CLIP' },
      })),
      ...allow('parcels', 'wells'),
    ],
  },
  {
    user: 'farmer',
    role: 'FARMING',
    sees: 'farmland alone (row filter), without owner and price (hidden attributes)',
    rules: [
      {
        access: 'ALLOW',
        layer: 'parcels',
        layerDetails: {
          cqlFilterRead: "landuse IN ('field', 'orchard', 'vineyard')",
          attributes: [
            { name: 'geom', access: 'READONLY' },
            { name: 'landuse', access: 'READONLY' },
            { name: 'owner', access: 'NONE' },
            { name: 'price', access: 'NONE' },
          ],
        },
      },
      ...allow('wells'),
    ],
  },
  {
    user: 'assessor',
    role: 'TAXES',
    sees: 'parcels drawn by price or as outlines (default and allowed styles)',
    rules: [
      {
        access: 'ALLOW',
        layer: 'parcels',
        layerDetails: { defaultStyle: 'land_price', allowedStyles: ['land_price', 'boundaries'] },
      },
    ],
  },
];

const publicRules = allow('map', 'terrain', 'roads', 'towns', 'districts');

export interface Visitor {
  /** Absent for the anonymous one. */
  readonly user?: string;
  readonly sees: string;
  /** Lets a link log in, since a browser sends no password unless it is asked for one. */
  readonly authkey?: string;
}

/** Writes the sample users and rules. */
export function addSampleAccounts(store: Store): Promise<Visitor[]> {
  return store.write('demo', async (tx) => {
    const append = (rule: RuleContent): Promise<unknown> =>
      tx.rules.insert({ ...rule, workspace }, { kind: 'offsetFromBottom', value: 0 });
    const visitors: Visitor[] = [{ sees: 'terrain, roads and towns; the other layers are denied' }];
    for (const { user, role, sees, rules } of accounts) {
      await tx.groups.insert({ name: role });
      await tx.users.insert({ name: user, password: samplePassword, groups: [{ name: role }] });
      for (const rule of rules) await append({ ...rule, roleName: role });
      const { secret } = await tx.keys.issue({
        purpose: 'authkey',
        userName: user,
        roles: [],
        description: 'Demo link',
      });
      visitors.push({ user, sees, authkey: secret });
    }
    for (const rule of publicRules) await append(rule);
    return visitors;
  });
}

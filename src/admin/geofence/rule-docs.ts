import { catalogModes, spatialFilterTypes } from '../../policy/model.js';
import type { RouteOptions } from '../http/route.js';
import type { Schema } from '../openapi/model.js';
import { choice, day, flag, integer, text } from '../openapi/schema.js';

const any = (what: string): Schema => flag(`Include rules that set no ${what}; alone, list only those`);

export const filterQuery = {
  userName: text(),
  userId: integer(),
  userAny: any('user'),
  roleName: text(),
  roleAny: any('role'),
  groupName: text('The same as roleName'),
  groupId: integer(),
  groupAny: flag('The same as roleAny'),
  instanceName: text(),
  instanceId: integer(),
  instanceAny: any('instance'),
  ipAddress: text('Rules whose range holds this address'),
  ipAddressAny: any('range'),
  date: day('Rules that are valid on this day'),
  dateAny: any('dates'),
  service: text(),
  serviceAny: any('service'),
  request: text(),
  requestAny: any('request'),
  subfield: text(),
  subfieldAny: any('subfield'),
  workspace: text(),
  workspaceAny: any('workspace'),
  layer: text(),
  layerAny: any('layer'),
};

export const moveRoute = {
  writes: true,
  query: {
    targetPriority: integer('The priority of the first moved rule'),
    rulesIds: text('Ids, with commas between'),
  },
  requiredQuery: ['targetPriority', 'rulesIds'],
} satisfies Partial<RouteOptions>;

export const area = text(
  'WKT or EWKT of a polygon or multipolygon; longitude and latitude unless it has an SRID',
);

export const limitModes = {
  spatialFilterType: choice(spatialFilterTypes),
  catalogMode: choice(catalogModes),
};

export const filtersAndStyle = {
  defaultStyle: text(),
  cqlFilterRead: text('ECQL'),
  cqlFilterWrite: text('ECQL'),
};

export const targetFields = {
  service: text(),
  request: text(),
  subfield: text('The name of a WPS process'),
  workspace: text(),
  layer: text(),
};

export const noSuchRule = 'There is no such rule';
export const duplicateRule = 'Duplicate Rule: another rule has the same match';

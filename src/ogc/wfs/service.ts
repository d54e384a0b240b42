import type { OgcContext, OgcService, Operation } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import { getCapabilities } from './capabilities.js';
import { describeFeatureType } from './describe.js';
import { wfsException } from './exception.js';
import { getFeature } from './get-feature.js';
import { getPropertyValue } from './get-property-value.js';
import { createStoredQuery, dropStoredQuery, managesStoredQueries } from './stored-queries/manage.js';
import { describeStoredQueries, listStoredQueries } from './stored-queries/read.js';
import { getFeatureWithLock, lockFeature } from './transaction/locks.js';
import { transaction } from './transaction/transaction.js';

const served: readonly Operation[] = [
  getCapabilities(offers),
  describeFeatureType,
  getFeature,
  getPropertyValue,
  transaction,
  lockFeature,
  getFeatureWithLock,
  listStoredQueries,
  describeStoredQueries,
  createStoredQuery,
  dropStoredQuery,
];

const operations = new Map(served.map((operation) => [operation.action.request.toUpperCase(), operation]));

export const wfsService: OgcService = {
  operation({ operation: name }) {
    if (!name) throw missingParameter('request');
    const operation = operations.get(name.toUpperCase());
    if (operation) return operation;
    throw new Refusal('OPERATION_UNSUPPORTED', `No such operation WFS ${name}`, { locator: name });
  },
  exception: wfsException,
};

/** An operation that the service ACL denies stays listed, as in GeoServer, so that clients ask for a login. */
function offers(name: string, context: OgcContext): boolean {
  const operation = operations.get(name.toUpperCase());
  if (operation === createStoredQuery || operation === dropStoredQuery) return managesStoredQueries(context);
  return operation !== undefined;
}

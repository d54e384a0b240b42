import type { OgcContext, OgcService } from '../model.js';
import { Operations } from '../operations.js';
import { getCapabilities } from './capabilities.js';
import { describeFeatureType } from './describe-feature-type.js';
import { wfsException } from './exception.js';
import { getFeature } from './get-feature/operation.js';
import { getPropertyValue } from './get-property-value.js';
import { createStoredQuery, dropStoredQuery, managesStoredQueries } from './stored-queries/manage.js';
import { describeStoredQueries, listStoredQueries } from './stored-queries/read.js';
import { getFeatureWithLock, lockFeature } from './transaction/locks.js';
import { transaction } from './transaction/operation.js';

const operations = new Operations('WFS', [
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
]);

export const wfsService: OgcService = {
  operation: (request) => operations.require(request),
  exception: wfsException,
};

/** An operation that the service ACL denies stays listed, as in GeoServer, so that clients ask for a login. */
function offers(name: string, context: OgcContext): boolean {
  const operation = operations.find(name);
  if (operation === createStoredQuery || operation === dropStoredQuery) return managesStoredQueries(context);
  return operation !== undefined;
}

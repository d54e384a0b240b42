import type { FastifyInstance } from 'fastify';
import { wholeAclRoutes } from '../api/acl.js';
import { areaRoutes } from '../api/areas.js';
import { backupRoutes } from '../api/backup.js';
import { catalogRoutes } from '../api/catalog.js';
import { directoryRoutes } from '../api/directory.js';
import { filterRoutes } from '../api/filters.js';
import { findingRoutes } from '../api/findings.js';
import { matrixRoutes } from '../api/matrix.js';
import { roleRoutes } from '../api/roles.js';
import { ruleRoutes } from '../api/rules.js';
import { sessionRoutes, type SessionOptions } from '../api/session.js';
import { statusRoutes, type StatusParts } from '../api/status.js';
import { viewAsRoutes } from '../api/view-as.js';
import type { ViewingParts } from './viewing.js';

/** The routes below `/api` that were made for the console. Scripts may use them as well. */
export function consoleRoutes(
  api: FastifyInstance,
  parts: SessionOptions & StatusParts & ViewingParts,
): void {
  const { store, catalogs } = parts;
  sessionRoutes(api, parts);
  ruleRoutes(api, store);
  findingRoutes(api, parts);
  directoryRoutes(api, store);
  roleRoutes(api, store);
  wholeAclRoutes(api, store);
  backupRoutes(api, store);
  catalogRoutes(api, catalogs);
  filterRoutes(api, parts);
  areaRoutes(api, parts);
  viewAsRoutes(api, parts);
  matrixRoutes(api, parts);
  statusRoutes(api, parts);
}

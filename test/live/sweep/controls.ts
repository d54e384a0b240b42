import { call } from '../support/call.js';
import type { Ask } from './judge.js';
import { ruleFilter } from './limits.js';

// A sweep that finds nothing proves something only if it finds the faults of these proxies.

export const passingThrough =
  (geoserver: string): Ask =>
  (request) =>
    call(geoserver, request.path, request);

/** A pass-through proxy knows no rule, so it takes this one to give a rule's text away. */
export const addingFilter =
  (geoserver: string): Ask =>
  (request) =>
    call(geoserver, request.path, { ...request, params: { ...request.params, cql_filter: ruleFilter } });

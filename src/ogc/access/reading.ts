import { exclude } from '../../filter/build.js';
import { allowedArea } from '../../geometry/areas/combine.js';
import { unrestricted } from '../../policy/decide.js';
import type { Action, AttributeAccess, Decision } from '../../policy/model.js';
import { narrow } from '../../policy/narrow.js';

// A rule can name one request. What the rules hide from GetFeature, no other WFS operation may show or reach.

export const getFeature: Action = { service: 'WFS', request: 'GetFeature' };

/** These show no rows, and someone who may only insert needs them. */
const describing = new Set([
  'GetCapabilities',
  'DescribeFeatureType',
  'ListStoredQueries',
  'DescribeStoredQueries',
]);

export function followsGetFeature({ service, request }: Action): boolean {
  return service === getFeature.service && request !== getFeature.request;
}

/** An operation's own decision, held to what the decision for GetFeature shows. */
export function withinReading({ request }: Action, own: Decision, reading: Decision): Decision {
  if (own === reading) return own;
  if (!reading.readable) {
    if (!own.readable || describing.has(request)) return own;
    return request === 'Transaction' ? { ...own, readFilter: exclude } : reading;
  }
  // CHALLENGE mode serves the schema of a denied layer.
  if (!own.readable) return { ...own, attributes: reading.attributes };
  // What may be written is for the operation's own rule to say.
  const { readFilter, area, clipArea, ruleIds } = reading;
  const attributes = reading.attributes && new Map([...reading.attributes].map(shownOrHidden));
  const shown = { ...unrestricted, readFilter, area, clipArea, attributes, ruleIds, mode: own.mode };
  return { ...narrow(own, shown), writeArea: allowedArea(own) };
}

function shownOrHidden([name, access]: [string, AttributeAccess]): [string, AttributeAccess] {
  return [name, access === 'NONE' ? 'NONE' : 'READWRITE'];
}

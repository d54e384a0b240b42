import type { Ref, Store } from '../../../store/model.js';
import type { Call } from '../../http/route.js';

export interface StandaloneOptions {
  readonly store: Store;
  /** Whose element names answers use where the two differ: the specification's, or GeoFence 3's. */
  readonly geofenceNames?: 'specification' | 'geofence3';
}

/** MapStore reads only GeoFence 3's names, and gives itself away by a header of its own. */
export function usesGeofence3Names({ geofenceNames }: StandaloneOptions, { request }: Call): boolean {
  return geofenceNames === 'geofence3' || request.headers.content === 'application/xml';
}

/** The two ways to point at an entity in a path. */
export function pathsTo(noun: string): readonly [string, string] {
  return [`/id/:${noun}Id`, `/name/:${noun}Name`];
}

export function refIn(call: Call, noun: string): Ref {
  const name = call.param(`${noun}Name`);
  return name === undefined ? { id: call.id(`${noun}Id`) } : { name };
}

import type { Arbitrary } from 'fast-check';
import { record, weighted } from './choice.js';
import { locks, transactions } from './edits.js';
import type { TwinRequest } from './names.js';
import { tiles } from './tiles.js';
import { coverages } from './wcs.js';
import { aboutFeatures, featuresApi, getFeature, joins } from './wfs.js';
import { aboutMaps, getFeatureInfo, getLegend, getMap, styledMap } from './wms.js';
import { processes } from './wps.js';

/** The kinds of request, and how many of a hundred are of each. */
export const families = {
  map: [15, getMap],
  styledMap: [19, styledMap],
  featureInfo: [14, getFeatureInfo],
  legend: [2.5, getLegend],
  aboutMaps: [1.5, aboutMaps],
  tile: [4, tiles],
  features: [13, getFeature],
  join: [6, joins],
  aboutFeatures: [3, aboutFeatures],
  featuresApi: [2, featuresApi],
  transaction: [4, transactions],
  lock: [2, locks],
  coverage: [5, coverages],
  process: [9, processes],
} satisfies Record<string, [number, Arbitrary<TwinRequest>]>;

export type Family = keyof typeof families;

export const requestsOf = (names: readonly Family[]) =>
  weighted(
    ...names.map(
      (family) => [families[family][0], record({ family, request: families[family][1] })] as const,
    ),
  );

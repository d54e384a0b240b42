import type { OgcRequest } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter } from '../../refusal.js';
import { type Generation, generationOf, requireVersion } from '../version.js';
import { pairsOfDocument } from './parse-xml.js';

const geoTiffKeys = [
  'COMPRESSION',
  'JPEG_QUALITY',
  'PREDICTOR',
  'INTERLEAVE',
  'TILING',
  'TILEHEIGHT',
  'TILEWIDTH',
];

/** The first of `names` is the one that goes upstream. `keys` pick ground, bands and encoding, and name no layer. */
export const dialects: Readonly<
  Record<Generation, { names: [string, ...string[]]; keys: string[]; geoTiff: string }>
> = {
  '1.0': {
    names: ['COVERAGE', 'SOURCECOVERAGE'],
    keys: [
      'CRS',
      'RESPONSE_CRS',
      'BBOX',
      'WIDTH',
      'HEIGHT',
      'RESX',
      'RESY',
      'TIME',
      'ELEVATION',
      'BAND',
      'INTERPOLATION',
    ],
    geoTiff: 'GeoTIFF',
  },
  '1.1': {
    names: ['IDENTIFIER'],
    keys: [
      'BOUNDINGBOX',
      'TIMESEQUENCE',
      'RANGESUBSET',
      'GRIDBASECRS',
      'GRIDTYPE',
      'GRIDCS',
      'GRIDORIGIN',
      'GRIDOFFSETS',
    ],
    geoTiff: 'image/tiff',
  },
  '2.0': {
    names: ['COVERAGEID'],
    keys: [
      'MEDIATYPE',
      'SUBSETTINGCRS',
      'OUTPUTCRS',
      'RANGESUBSET',
      'INTERPOLATION',
      'OVERVIEWPOLICY',
      'SCALEFACTOR',
      'SCALEAXES',
      'SCALESIZE',
      'SCALEEXTENT',
      ...geoTiffKeys.flatMap((key) => [key, `GEOTIFF:${key}`]),
    ],
    geoTiff: 'image/tiff',
  },
};

/** Some clients number the key, as in `subset0` and `subset1`. */
export function subsetsOf(params: Params): string[] {
  return [...params.entries()].filter(([key]) => /^SUBSET\d?$/.test(key)).map(([, value]) => value);
}

export interface GetCoverage {
  readonly version: ReturnType<typeof requireVersion>;
  readonly generation: Generation;
  /** An XML body is read into the same pairs. */
  readonly params: Params;
  readonly id: string;
}

export function parseGetCoverage(request: OgcRequest): GetCoverage {
  const version = requireVersion(request);
  const generation = generationOf(version);
  const { names } = dialects[generation];
  const params = request.xml ? pairsOfDocument(request.xml, generation) : request.params;
  const id = names.map((name) => params.get(name)).find(Boolean);
  if (id === undefined) throw missingParameter(names[0].toLowerCase());
  if (/^(true|1)$/i.test(params.get('STORE') ?? '')) {
    throw invalidParameter('store', 'a stored coverage would be open to everyone, so ask for it directly');
  }
  return { version, generation, params, id };
}

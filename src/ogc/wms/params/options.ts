import { parseWkt, printWkt } from '../../../geometry/wkt.js';
import type { OgcSettings } from '../../model.js';
import type { Params } from '../../params.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import type { UpstreamParams } from '../model.js';

type Reader = (value: string, name: string) => string | undefined;

const matching =
  (pattern: RegExp, expected: string): Reader =>
  (value, name) => {
    if (!pattern.test(value)) throw invalidParameter(name, `expected ${expected}`);
    return value;
  };

const flag: Reader = (value) => String(value.toLowerCase() === 'true');
const count = matching(/^\d{1,9}$/, 'a whole number');
const word = matching(/^[\w-]{1,100}$/, 'a name');

const formatOptions = new Set(
  `dpi antialias quantizer layout advancedprojectionhandling advancedprojectionhandlingdensification mapwrapping
  disabledatelinewrappingheuristic decorationsonly encoding kmattr kmplacemark kmscore kmltitle legend mode autofit
  superoverlay superoverlay_mode overlaymode regionateby regionateattr extendeddata lookatbbox altitude
  altitudemode heading range tilt`.split(/\s+/),
);

/** What may reach GeoServer beside the layers and the frame. Any other key is dropped. */
const readers = new Map<string, Reader>([
  ['TIME', readTime],
  ['ELEVATION', matching(/^[\w.,/+ -]+$/, 'numbers or ranges')],
  ['ENV', (value) => value],
  ['FORMAT_OPTIONS', (value) => keepOptions(value, (key) => formatOptions.has(key))],
  ['MAXFEATURES', count],
  ['STARTINDEX', count],
  ['PALETTE', word],
  ['SCALEMETHOD', word],
  ['CLIP', readClip],
  ['TILED', flag],
  ['TILESORIGIN', matching(/^[\d.eE+-]+, ?[\d.eE+-]+$/, 'two numbers')],
  ['LEGEND', flag],
  ['KMATTR', flag],
  ['KMPLACEMARK', flag],
  ['KMSCORE', count],
]);

// GeoServer ignores underscores in keys, and these are rebuilt or refused whatever the configuration lists.
const reserved =
  /^(SERVICE|REQUEST|VERSION|EXCEPTIONS|LAYERS?|QUERYLAYERS|STYLE.*|SLD.*|REMOTEOWS.*|(CQL)?FILTERS?|FEATUREID|SORTBY|PROPERTYNAMES?|VIEWPARAMS|[CS]RS|BBOX|WIDTH|HEIGHT|ANGLE|BUFFER|FORMAT|INFOFORMAT|TRANSPARENT|BGCOLOR|[XYIJ])$/;

export function parseOptions(params: Params, settings: OgcSettings): UpstreamParams {
  const options: UpstreamParams = {};
  for (const [name, value] of params.entries()) {
    const read = readers.get(name);
    if (value === '' || !(read || isPassed(name, settings))) continue;
    const single = params.require(name);
    options[name] = read ? read(single, name) : single;
  }
  return options;
}

function isPassed(name: string, { passParameters }: OgcSettings): boolean {
  if (name.startsWith('DIM_')) return /^[\w.-]+$/.test(name);
  return passParameters.includes(name) && !reserved.test(name.replaceAll('_', ''));
}

/** The plus of a time zone arrives as a space when it was not escaped. */
function readTime(value: string, name: string): string | undefined {
  const times = matching(/^[\w:.,/+ -]+$/, 'ISO 8601 times')(value, name);
  return times?.replace(/(?<=\d) (?=\d\d:?\d\d\b(?!:))/g, '+');
}

/** GeoServer draws the whole map when it cannot read the polygon, so the client hears of it here. */
function readClip(value: string, name: string): string {
  const { geometry, srid } = readParameter(name, () => parseWkt(value));
  if (!geometry.type.endsWith('Polygon')) throw invalidParameter(name, 'expected a polygon');
  return printWkt(geometry, srid);
}

/**
 * Rebuilds a `key:value;key:value` list from the entries whose lower-case key passes. Values hold no
 * separator and no escape, so GeoServer cannot find other entries in the list than the proxy did.
 */
export function keepOptions(list: string | undefined, keeps: (key: string) => boolean): string | undefined {
  const kept: string[] = [];
  for (const entry of list?.split(';') ?? []) {
    const [key = '', value = 'true'] = entry.split(':', 2).map((part) => part.trim());
    if (keeps(key.toLowerCase()) && !/[\\/]/.test(value)) kept.push(`${key}:${value}`);
  }
  return kept.join(';') || undefined;
}

/** The value of one entry of a list that `keepOptions` built. As in GeoServer, the last one counts. */
export function optionOf(list: string | undefined, key: string): string | undefined {
  const entry = list?.split(';').findLast((entry) => entry.toLowerCase().startsWith(`${key}:`));
  return entry?.slice(key.length + 1);
}

/** Whether only some of the features in view are drawn. */
export function isPaged(options: Readonly<UpstreamParams>): boolean {
  return options.MAXFEATURES !== undefined || options.STARTINDEX !== undefined;
}

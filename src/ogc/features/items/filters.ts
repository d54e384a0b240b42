import type { Attribute } from '../../../catalog/model.js';
import { allOf, anyOf, attribute, bbox, compare, include, text } from '../../../filter/build.js';
import { parseEcql } from '../../../filter/ecql/parse.js';
import type { Expression, Filter } from '../../../filter/model.js';
import { mapFilterLeaves, mapPredicates } from '../../../filter/walk.js';
import { isGeographic } from '../../../geometry/crs/crs.js';
import type { Bounds } from '../../../geometry/model.js';
import { swapAxes, swapBounds } from '../../../geometry/shapes/positions.js';
import type { Params } from '../../params.js';
import { invalidParameter, readParameter } from '../../refusal.js';
import { readBox } from '../../wfs/get-feature/parse-kvp.js';
import { readCrs } from '../crs.js';

export const filterLanguages = ['cql2-text', 'cql-text', 'ecql-text'];

/** A box whose west is beyond its east crosses the antimeridian. */
export function bboxFilter(params: Params): Filter {
  const written = params.get('BBOX');
  if (written === undefined) return include;
  const { srid, northFirst } = readCrs(params, 'bbox-crs');
  const box = readBox(written.split(',', 7));
  const [west, south, east, north] = northFirst ? swapBounds(box) : box;
  if (south > north || (west > east && !isGeographic(srid))) {
    throw invalidParameter('bbox', 'a minimum is greater than its maximum');
  }
  const boxes: Bounds[] =
    west <= east
      ? [[west, south, east, north]]
      : [
          [west, south, 180, north],
          [-180, south, east, north],
        ];
  return anyOf(boxes.map((bounds) => bbox(undefined, bounds, srid)));
}

/** Features with no time pass, as the standard says. */
export function datetimeFilter(written: string | undefined, time: Attribute | undefined): Filter {
  if (written === undefined) return include;
  const [from = '', to = from, ...extra] = written.split('/', 3);
  const [begin, end] = [periodOf(from)?.[0], periodOf(to)?.[1]];
  if (extra.length > 0 || (!begin && !end) || (begin && end && begin > end)) {
    throw invalidParameter('datetime', 'expected an instant, or an interval that starts before it ends');
  }
  if (!time) return include;
  const subject = attribute(time.name);
  const bound = (sign: '>=' | '<=', value?: string): Filter =>
    value ? compare(subject, sign, { kind: 'instant', value }) : include;
  return anyOf(allOf(bound('>=', begin), bound('<=', end)), { kind: 'null', subject });
}

/** The first and last instants that a date or a time stands for; `undefined` for an open end. */
function periodOf(written: string): readonly [string, string] | undefined {
  if (written === '' || written === '..') return undefined;
  // The `+` of an offset arrives as a space unless it was escaped.
  const value = written.toUpperCase().replace(/ (?=\d\d:\d\d$)/, '+');
  const match = /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(?:\.\d{1,9})?(Z|[+-]\d\d:\d\d)?)?$/.exec(value);
  const start = match ? Date.parse(match[1] && !match[2] ? `${value}Z` : value) : NaN;
  if (Number.isNaN(start)) {
    throw invalidParameter('datetime', `${written} is not a date or time as in RFC 3339`);
  }
  const length = match?.[1] ? 0 : 24 * 60 * 60 * 1000 - 1;
  return [new Date(start).toISOString(), new Date(start + length).toISOString()];
}

export function propertyFilter({ name, type }: Attribute, value: string): Filter {
  const fits = {
    integer: /^-?\d+$/,
    number: /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i,
    boolean: /^(?:true|false)$/,
  };
  if (type !== 'integer' && type !== 'number' && type !== 'boolean') {
    return compare(attribute(name), '=', text(value));
  }
  if (!fits[type].test(value)) throw invalidParameter(name, `expected a value of type ${type}`);
  const literal: Expression =
    type === 'boolean' ? { kind: 'boolean', value: value === 'true' } : { kind: 'number', value };
  return compare(attribute(name), '=', literal);
}

/** The `filter` parameter, with its geometries labelled by `filter-crs`. */
export function cqlFilter(params: Params): Filter {
  const written = params.get('FILTER');
  if (written === undefined) return include;
  if (!filterLanguages.includes(params.get('FILTER-LANG') ?? 'cql2-text')) {
    throw invalidParameter('filter-lang', `expected one of ${filterLanguages.join(', ')}`);
  }
  const { srid, northFirst } = readCrs(params, 'filter-crs');
  const parsed = readParameter('filter', () => parseEcql(asEcql(written)));
  const boxed = mapPredicates(parsed, (one) =>
    one.kind === 'bbox' && one.srid === undefined
      ? { ...one, srid, bounds: northFirst ? swapBounds(one.bounds) : one.bounds }
      : one,
  );
  return mapFilterLeaves(boxed, (leaf) =>
    leaf.kind === 'geometry' && leaf.srid === undefined
      ? { ...leaf, srid, geometry: northFirst ? swapAxes(leaf.geometry) : leaf.geometry }
      : leaf,
  );
}

const cql2Spelling =
  /'[^']*'|"[^"]*"|\b(?:TIMESTAMP|DATE) ?\( ?'([\d:.TZ-]{10,35})' ?\)|\bBBOX ?\(([\d.eE+, -]{7,200})\)|\bS_(?=[A-Z]{6,10} ?\()|\b(CASEI)(?= ?\()/gi;

/** CQL2 text is ECQL but for a few spellings. Quoted text is matched only to be left alone. */
function asEcql(cql2: string): string {
  if (/^(?:true|false)$/i.test(cql2)) return /^true$/i.test(cql2) ? 'INCLUDE' : 'EXCLUDE';
  return cql2.replace(cql2Spelling, (whole, instant?: string, box?: string, caseless?: string) => {
    if (instant) return instant.includes('T') ? instant : `${instant}T00:00:00Z`;
    if (caseless) return 'strToLowerCase';
    if (!box) return /^S_/i.test(whole) ? '' : whole;
    const [west, south, east, north] = readBox(box.split(','));
    return `POLYGON((${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}, ${west} ${south}))`;
  });
}

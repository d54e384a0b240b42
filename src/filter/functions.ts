import { InputError } from '../text/input-error.js';
import type { Call } from './model.js';

export interface FilterFunction {
  /** As GeoServer spells it. */
  readonly name: string;
  readonly minArgs: number;
  readonly maxArgs: number;
}

/**
 * Stock functions whose result depends on nothing but their arguments, the feature's id and the clock.
 * Left out on purpose: computed names (`property`, `PropertyExists`, `attributeCount`, `lapply`), request
 * values (`env`), other rows (`query*`, `Collection_*`, `pgNearest`, the classifiers), processes, Java
 * classes (`convert`, `isInstanceOf`), `random`, and `jsonArrayContains`, whose arguments end up inside SQL.
 */
const allowedByArity: readonly (readonly [min: number, max: number, names: string])[] = [
  [0, 0, 'boundedBy geometry id now pi'],
  [
    1,
    1,
    `abs abs_2 abs_3 abs_4 acos asin atan ceil cos exp floor log rint round round_2 roundDouble sin sqrt
    tan toDegrees toRadians double2bool int2bbool int2ddouble parseBoolean parseDouble parseInt parseLong
    isNull not length size strCapitalize strLength strStripAccents strToLowerCase strToUpperCase strTrim
    Area area2 boundary boundaryDimension centroid convexHull dimension endAngle endPoint envelope
    exteriorRing geometryType geomFromWKT geomLength getX getY getz interiorPoint isClosed isEmpty isRing
    isSimple isValid mincircle minimumdiameter minrectangle numGeometries numInteriorRing numPoints
    octagonalenvelope startAngle startPoint toWKT vertices grayscale`,
  ],
  [
    2,
    2,
    `atan2 IEEEremainder max max_2 max_3 max_4 min min_2 min_3 min_4 modulo pow And Or greaterEqualThan
    greaterThan lessEqualThan lessThan notEqualTo isLike inArray lin litem mapGet jsonPointer dateParse
    strConcat strDefaultIfBlank strEndsWith strEqualsIgnoreCase strIndexOf strLastIndexOf strMatches
    strStartsWith strSubstringStart buffer contains crosses difference disjoint disjoint3D distance
    distance3D equalsExact getGeometryN interiorRingN intersection intersects intersects3D isometric
    overlaps pointN relate setCRS symDifference touches union within shade spin tint`,
  ],
  [
    3,
    3,
    `between if_then_else in2 strPosition strSubstring strTrim2 bufferWithSegments equalsExactTolerance
    isWithinDistance isWithinDistance3D offset relatePattern hsl mix`,
  ],
  [1, 2, 'pointOnLine strURLEncode'],
  [2, 3, 'dateDifference dateFormat equalTo numberFormat darken desaturate lighten saturate'],
  [3, 4, 'stringTemplate'],
  [4, 4, 'strAbbreviate strReplace'],
  [5, 5, 'numberFormat2'],
  [4, 11, 'in3 in4 in5 in6 in7 in8 in9 in10'],
  [1, Infinity, 'array Categorize Concatenate in Interpolate list Recode'],
];

const allowed = new Map(
  allowedByArity.flatMap(([minArgs, maxArgs, names]) =>
    names
      .split(/\s+/)
      .map((name): [string, FilterFunction] => [name.toLowerCase(), { name, minArgs, maxArgs }]),
  ),
);

/** Valid in GeoServer, so the parser takes them, and `checkCall` says why they are refused. */
const refused = new Map([
  ['property', 'it reads an attribute by a computed name'],
  ['env', 'its value comes from the request'],
]);

const shapers = new Set(
  `boundary buffer bufferWithSegments centroid convexHull difference endPoint envelope exteriorRing geomFromWKT
  getGeometryN interiorPoint interiorRingN intersection mincircle minimumdiameter minrectangle octagonalenvelope
  offset pointN pointOnLine startPoint symDifference union`.split(/\s+/),
);

/** Whether a function, as binding spells it, gives a geometry that has lost its CRS. */
export function returnsGeometry(name: string): boolean {
  return shapers.has(name);
}

export function isAllowedFunction(name: string): boolean {
  return allowed.has(name.toLowerCase());
}

export function isKnownFunction(name: string): boolean {
  return isAllowedFunction(name) || refused.has(name.toLowerCase());
}

/** @throws InputError unless the function is allowed, and has a fitting number of arguments. */
export function checkCall({ name, args }: Call): FilterFunction {
  const found = allowed.get(name.toLowerCase());
  if (!found) {
    const reason = refused.get(name.toLowerCase());
    throw new InputError(reason ? `The function ${name} is not allowed: ${reason}` : unknownFunction(name));
  }
  if (args.length < found.minArgs || args.length > found.maxArgs) {
    throw new InputError(`The function ${found.name} cannot take ${args.length} argument(s)`);
  }
  return found;
}

export function unknownFunction(name: string): string {
  return `The function ${name} is unknown or not allowed`;
}

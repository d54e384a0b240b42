import type { Attribute } from '../../../catalog/model.js';
import { allOf, anyOf } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { attributesOf, conjunctsOf, nodesOf } from '../../../filter/walk.js';
import { isKnownSrid, isNorthFirst, parseCrsName } from '../../../geometry/crs/crs.js';
import { canRead, hidesGeometry, limitsRows } from '../../decision.js';
import { never } from '../../filters/failing-terms.js';
import { readFilterOf } from '../../filters/read-filter.js';
import { vicinityOf } from '../../filters/vicinity.js';
import { needsCutting, type Cut, type FeatureView } from '../../output/view.js';
import { Refusal } from '../../refusal.js';
import type { OutputFormat } from '../formats.js';
import type { FeatureType } from '../names.js';
import { defaultAxisOrder, type WfsVersion } from '../version.js';
import type { BoundQuery } from './model.js';

/** What settles the CRS and axis order of an answer. */
export interface Frame {
  readonly version: WfsVersion;
  readonly format: OutputFormat;
  readonly srsName?: string;
}

export function readableAttributes({ detail, decision }: FeatureType): Attribute[] {
  return detail.attributes.filter(({ name }) => canRead(decision, name));
}

export function isLimited({ decision }: FeatureType): boolean {
  return limitsRows(decision) || decision.attributes !== null;
}

export function viewOf(type: FeatureType, frame: Frame): FeatureView {
  const { layer, detail, decision } = type;
  const cut = cutOf(type, frame);
  const keeps = decision.attributes && new Set(readableAttributes(type).map(({ name }) => name));
  return { layer, keeps, cut, dropsBounds: cut !== null || hidesGeometry(decision, detail) };
}

/** The rows that the caller may read: all of them, or at least those that meet the filter `asked`. */
export function rowFilterOf({ detail, decision }: FeatureType, asked?: Filter): Filter {
  return readFilterOf(decision, detail, asked && vicinityOf(asked, decision, detail));
}

/** The attributes to ask the upstream for; `undefined` for all of them. */
export function fetchedAttributes(
  type: FeatureType,
  { cut }: FeatureView,
  asked?: readonly string[],
): readonly string[] | undefined {
  const readable = readableAttributes(type).map(({ name }) => name);
  if (!asked && readable.length === type.detail.attributes.length) return undefined;
  const names = new Set(asked ?? readable);
  // The default geometry decides whether the others stay whole.
  if (cut?.area && [...names].some((name) => cut.geometries.has(name))) names.add(cut.defaultGeometry);
  // An empty list would mean every attribute. The view strips the one that stands in.
  const standIn = type.detail.attributes.find(({ type }) => type !== 'geometry') ?? type.detail.attributes[0];
  const fetched = names.size === 0 && standIn ? [standIn.name] : [...names];
  // GeoServer reads each name as an XPath, so it cannot be asked for `plot code` or `2020`.
  return fetched.every((name) => /^[\p{L}_][\p{L}\p{M}\p{N}_.-]*$/u.test(name)) ? fetched : undefined;
}

/**
 * Over a database, GeoServer miscounts where a term with a function reads an attribute that is not fetched.
 * Limits bring about both, so the formats that carry a count then fetch all attributes, and are stripped.
 */
export function spoilsCount(
  filter: Filter,
  fetched: readonly string[],
  type: FeatureType,
  { format }: Frame,
): boolean {
  if (format.kind !== 'gml' && format.kind !== 'json') return false;
  if (!isLimited(type)) return false;
  return conjunctsOf(filter).some(
    (term) =>
      nodesOf(term).some(({ kind }) => kind === 'call') &&
      [...attributesOf(term)].some((name) => !fetched.includes(name)),
  );
}

/** What every database evaluates by itself. GeoPackage does not test a box. */
const plainKinds =
  /^(and|or|not|include|exclude|id|compare|between|like|in|null|attribute|string|number|instant|boolean)$/;

/**
 * Where a database cannot evaluate all of a filter, GeoServer works out the bounds of the answer from the rest alone;
 * in a join, from the database's part alone. Either may lack a term of the rule.
 */
export function mayBoundHiddenRows({ asked, limited }: Pick<BoundQuery, 'asked' | 'limited'>): boolean {
  const kindsIn = (filter: Filter): string[] =>
    nodesOf(filter).flatMap(({ kind }) => (plainKinds.test(kind) ? [] : kind));
  if (!asked.types.some(({ decision }) => limitsRows(decision))) return false;
  const [{ decision }, joined] = asked.types;
  // A database that leaves the client's box to GeoServer leaves it the area too.
  const isAreaAlone = !joined && !decision.clipArea && (decision.readFilter?.kind ?? 'include') === 'include';
  return isAreaAlone
    ? kindsIn(asked.filter).some((kind) => kind !== 'bbox')
    : kindsIn(limited.filter).length > 0;
}

/** The same rows. GeoServer evaluates the second half itself, and whole, so that their bounds come out right. */
export function withTrueBounds(filter: Filter, { detail }: FeatureType): Filter {
  const [some] = detail.attributes;
  return some ? allOf(filter, anyOf(filter, never(some.name))) : filter;
}

/** Why the upstream's answer to a query for `fetched` holds more than the caller may see, if it does. */
export function leftToProxy(
  { detail }: FeatureType,
  view: FeatureView,
  fetched?: readonly string[],
): string | undefined {
  const returned = detail.attributes.filter(
    ({ name, mandatory }) => mandatory || (fetched?.includes(name) ?? true),
  );
  if (returned.some(({ name }) => view.cut?.geometries.has(name))) return 'cut to your area';
  if (returned.some(({ name }) => view.keeps?.has(name) === false)) return 'limited to your attributes';
  return undefined;
}

function cutOf({ layer, detail, decision }: FeatureType, frame: Frame): Cut | null {
  const { clipArea, area } = decision;
  if (!clipArea || detail.geometry === undefined) return null;
  const geometries = detail.attributes.filter(({ type }) => type === 'geometry');
  if (!needsCutting(geometries)) return null;

  const declared = { srid: detail.srid, authorityOrder: defaultAxisOrder(frame.version) === 'authority' };
  const crs = frame.srsName === undefined ? declared : parseCrsName(frame.srsName);
  if (crs?.srid === undefined || !isKnownSrid(crs.srid)) {
    const message = `${layer.qualifiedName} cannot be cut to your area in this CRS: ask for another, such as EPSG:4326`;
    throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: 'srsName' });
  }
  return {
    clipArea,
    area,
    defaultGeometry: detail.geometry,
    geometries: new Map(
      geometries.map(({ name, geometryType = '' }) => [name, { singlePart: singlePart.test(geometryType) }]),
    ),
    srid: crs.srid,
    // GML 2 has the same label in either order, so the request is what tells.
    northFirst: frame.format.kind !== 'json' && crs.authorityOrder && isNorthFirst(crs.srid),
  };
}

/** The geometry types that a cut can break into several parts. */
export const singlePart = /^(?:Polygon|Surface|LineString|Curve)$/;

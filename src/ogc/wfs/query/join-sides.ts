import { allOf, anyOf, attribute, compare, not, spatial, text } from '../../../filter/build.js';
import type { Expression, Filter, Predicate } from '../../../filter/model.js';
import {
  attributesOf,
  conjunctsOf,
  mapFilterLeaves,
  mapOperands,
  mapPredicates,
  nodesOf,
} from '../../../filter/walk.js';
import { CrsError, transformGeometry } from '../../../geometry/crs/transform.js';
import { boxPolygon } from '../../../geometry/shapes/positions.js';
import { printWkt } from '../../../geometry/wkt.js';
import { never } from '../../filters/failing-terms.js';
import type { FeatureType } from '../names.js';

// GeoServer runs a join as a star: one side is the centre, and each other is joined to it. It takes the filter
// apart term by term, and treats only the centre's terms as it treats the filter of a plain query.

export interface JoinSide {
  readonly type: FeatureType;
  readonly alias: string;
}

/** The same sides, with the one that GeoServer will take for the centre first. */
export function centreFirst<T extends JoinSide>(sides: readonly T[], filter: Filter): readonly T[] {
  const links = conjunctsOf(filter)
    .map((term) => new Set([...attributesOf(term)].map((path) => splitPath(path).alias)))
    .filter((aliases) => aliases.size > 1);
  const centre = sides.find(({ alias }) => links.every((aliases) => aliases.has(alias)));
  return centre ? [centre, ...sides.filter((side) => side !== centre)] : sides;
}

export function splitPath(path: string): { alias: string; name: string } {
  const slash = path.indexOf('/');
  return { alias: path.slice(0, slash), name: path.slice(slash + 1) };
}

export function renamed(filter: Filter, rename: (name: string) => string): Filter {
  return mapFilterLeaves(filter, (leaf) => (leaf.kind === 'attribute' ? attribute(rename(leaf.name)) : leaf));
}

/** The terms that keep one side of a join to `rows`; `undefined` if GeoServer cannot be made to apply them. */
export function termsFor(side: JoinSide, rows: Filter, centre: JoinSide): Filter | undefined {
  if (rows.kind === 'include') return rows;
  if (!namesItsType(rows)) return undefined;
  const own = renamed(rows, (name) => `${side.alias}/${name}`);
  if (side === centre) return own;

  const native = inLayerCrs(own, side.type.detail.srid);
  const column = centre.type.detail.attributes.find(({ type }) => type !== 'geometry' && type !== 'other');
  if (!native) return undefined;
  const isSelfJoin = side.type.layer === centre.type.layer;
  if (!isSelfJoin && !computes(native)) return native;
  if (!column) return undefined;
  const ofCentre = `${centre.alias}/${column.name}`;
  // GeoServer would apply a function to the page that the database has cut, hidden rows and all. With one on the
  // centre too, it cuts the page itself, afterwards.
  if (!isSelfJoin) return allOf(native, not(never(ofCentre)));
  return asJoinCondition(native, attribute(ofCentre), attribute(`${side.alias}/${column.name}`));
}

/** GeoServer hands each term of the filter to the type whose attributes it reads. One that reads none goes astray. */
function namesItsType(filter: Filter): boolean {
  if (filter.kind === 'and') return filter.operands.every(namesItsType);
  const readsId = nodesOf(filter).some(
    (node) => node.kind === 'id' || (node.kind === 'call' && node.name === 'id'),
  );
  return !readsId && attributesOf(filter).size > 0;
}

function computes(filter: Filter): boolean {
  return nodesOf(filter).some(({ kind }) => kind === 'call' || kind === 'arithmetic');
}

/** GeoServer reprojects the shapes in the centre's terms, and takes the others as plain numbers. */
function inLayerCrs(filter: Filter, srid: number | undefined): Filter | undefined {
  const nodes = nodesOf(filter);
  if (nodes.some((node) => node.kind === 'call' && node.name === 'setCRS')) return undefined;
  if (srid === undefined) return nodes.some((node) => 'srid' in node && node.srid) ? undefined : filter;
  try {
    return mapFilterLeaves(mapPredicates(filter, boxAsShape), (leaf) =>
      leaf.kind === 'geometry'
        ? { ...leaf, geometry: transformGeometry(leaf.geometry, leaf.srid ?? srid, srid), srid }
        : leaf,
    );
  } catch (error) {
    if (error instanceof CrsError) return undefined;
    throw error;
  }
}

function boxAsShape(predicate: Predicate): Filter {
  if (predicate.kind !== 'bbox' || !predicate.subject) return predicate;
  const { subject, bounds, srid } = predicate;
  return spatial('Intersects', subject, { kind: 'geometry', geometry: boxPolygon(bounds), srid });
}

/**
 * GeoServer tells the sides apart by their types, so in a self-join it gives the terms of both to the centre.
 * A term that compares the two stays as it is, even if that comparison is never true. It may not compute.
 */
function asJoinCondition(filter: Filter, left: Expression, right: Expression): Filter | undefined {
  if (computes(filter) || nodesOf(filter).some(({ kind }) => kind === 'distance')) return undefined;
  const contradiction = allOf(compare(left, '<', right), compare(left, '>', right));
  return anyOf(mapPredicates(filter, asPlainSql), contradiction);
}

/** A join condition goes to the database with no CRS on its shapes, and with no care for nulls. */
function asPlainSql(predicate: Predicate): Filter {
  if (predicate.kind === 'null') return predicate;
  if (predicate.kind === 'spatial') {
    return mapOperands(predicate, (operand) =>
      operand.kind === 'geometry' ? text(`SRID=${operand.srid};${printWkt(operand.geometry)}`) : operand,
    );
  }
  if (predicate.kind === 'compare' && predicate.operator === '<>') {
    return not(asPlainSql({ ...predicate, operator: '=' }));
  }
  const values = [...attributesOf(predicate)].map((name) => not({ kind: 'null', subject: attribute(name) }));
  return allOf(predicate, values);
}

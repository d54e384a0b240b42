import type { Geometry } from 'geojson';
import { areaAround } from '../../geometry/areas/query.js';
import { isKnownSrid, isNorthFirst, parseCrsName } from '../../geometry/crs/crs.js';
import type { Bounds } from '../../geometry/model.js';
import { boxPolygon, swapBounds } from '../../geometry/shapes/positions.js';
import { readGeometry } from '../../gml/read.js';
import { writeGeometry, type GmlVersion } from '../../gml/write.js';
import { parseXml } from '../../xml/parse.js';
import { attributeOf } from '../../xml/tree.js';
import { offPlan } from '../second-lock.js';
import { cutGeometries, type Cut } from './view.js';

/**
 * Cuts the geometries of one feature, given as GML by attribute. Returns the GML of each; `''` where
 * nothing is left. The schema of a cut layer declares multiple geometries, so single ones become such.
 */
export function cutGml(
  written: ReadonlyMap<string, string>,
  planned: Cut,
  version: GmlVersion,
): Map<string, string> {
  const cut = planned.byLabel && written.size > 0 ? asLabelled(planned, [...written.values()]) : planned;
  const result = [...written.values()].every((gml) => liesWellInside(gml, cut))
    ? new Map(written)
    : cutExactly(written, cut, version);
  for (const [name, gml] of result) {
    if (cut.geometries.get(name)?.singlePart) result.set(name, asMultiple(gml, version));
  }
  return result;
}

function asLabelled(cut: Cut, geometries: readonly string[]): Cut {
  const [label, ...others] = new Set(geometries.map((gml) => /^<[^>]* srsName="([^"]*)"/.exec(gml)?.[1]));
  const crs = label !== undefined && others.length === 0 ? parseCrsName(label) : undefined;
  if (crs?.srid === undefined || !isKnownSrid(crs.srid)) {
    throw offPlan(`a geometry to cut is in the CRS ${label}`);
  }
  return { ...cut, srid: crs.srid, northFirst: crs.authorityOrder && isNorthFirst(crs.srid) };
}

const coordinateLists = /<gml:(?:posList|pos|coordinates)(?: [^>]*)?>([^<]*)/g;

/** Most features are nowhere near the edge, and their bounds show that without a parse. */
function liesWellInside(gml: string, { clipArea, srid, northFirst }: Cut): boolean {
  // An arc reaches beyond its control points, and heights would be taken for coordinates.
  if (/<gml:(?:Arc|Circle)|srsDimension="[^2]|,[^ ,<]+,/.test(gml)) return false;
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [, list = ''] of gml.matchAll(coordinateLists)) {
    const numbers = list.split(/[ ,]/);
    for (let at = 0; at < numbers.length; at += 2) {
      const x = Number.parseFloat(numbers[at] ?? '');
      const y = Number.parseFloat(numbers[at + 1] ?? '');
      minX = Math.min(minX, x);
      minY = Math.min(minY, y);
      maxX = Math.max(maxX, x);
      maxY = Math.max(maxY, y);
    }
  }
  const bounds: Bounds = [minX, minY, maxX, maxY];
  if (!bounds.every(Number.isFinite)) return false;
  return areaAround(clipArea, boxPolygon(northFirst ? swapBounds(bounds) : bounds), srid) === 'inside';
}

function cutExactly(
  written: ReadonlyMap<string, string>,
  cut: Cut,
  version: GmlVersion,
): Map<string, string> {
  const elements = [...written].map(
    ([name, gml]) => [name, parseXml(withOneLabel(withTrueDimension(gml)))] as const,
  );
  const geometries = new Map<string, Geometry>(
    elements.map(([name, element]) => [name, readGeometry(element).geometry]),
  );
  const changes = cutGeometries(cut, geometries);
  const result = new Map(written);
  for (const [name, element] of elements) {
    const change = changes.get(name);
    const options = { version, srsName: element.attributes.srsName, id: attributeOf(element, 'id') };
    if (change !== undefined) result.set(name, change ? writeGeometry(change, options).xml : '');
  }
  return result;
}

/** In GML 2, GeoServer spells the CRS one way on a collection and another on its members. */
function withOneLabel(gml: string): string {
  return gml.replace(/(<gml:geometryMember>\s*<gml:\w+) srsName="[^"]*"/g, '$1');
}

/**
 * For a shapefile with measures, GeoServer declares three dimensions and lists two. The wrong reading
 * mixes the axes, so the right one is that with the shorter steps.
 */
function withTrueDimension(gml: string): string {
  if (!gml.includes('srsDimension="3"') || !gml.includes('<gml:posList')) return gml;
  const lists = [...gml.matchAll(coordinateLists)].map(([, list = '']) => list.split(' ').map(Number));
  return longestStep(lists, 2) < longestStep(lists, 3)
    ? gml.replaceAll('srsDimension="3"', 'srsDimension="2"')
    : gml;
}

function longestStep(lists: readonly (readonly number[])[], dimension: number): number {
  let longest = 0;
  for (const numbers of lists) {
    if (numbers.length % dimension !== 0) return Infinity;
    const change = (at: number): number => (numbers[at] ?? 0) - (numbers[at - dimension] ?? 0);
    for (let at = dimension; at < numbers.length; at += dimension) {
      longest = Math.max(longest, Math.hypot(change(at), change(at + 1)));
    }
  }
  return longest;
}

const multiples: Readonly<
  Record<GmlVersion, Readonly<Record<string, readonly [type: string, member: string]>>>
> = {
  '2': { Polygon: ['MultiPolygon', 'polygonMember'], LineString: ['MultiLineString', 'lineStringMember'] },
  '3.1': { Polygon: ['MultiSurface', 'surfaceMember'], LineString: ['MultiLineString', 'lineStringMember'] },
  '3.2': { Polygon: ['MultiSurface', 'surfaceMember'], LineString: ['MultiCurve', 'curveMember'] },
};

function asMultiple(gml: string, version: GmlVersion): string {
  const [tag = '', single = '', attributes = ''] =
    /^<gml:(Polygon|LineString)((?: [^>]*[^/>])?)>/.exec(gml) ?? [];
  const [type, member] = multiples[version][single] ?? [];
  if (!type) return gml;
  const own = attributes.replace(/ srsName="[^"]*"/, '').replace(/( gml:id="[^"]*)/, '$1.1');
  return `<gml:${type}${attributes}><gml:${member}><gml:${single}${own}>${gml.slice(tag.length)}</gml:${member}></gml:${type}>`;
}

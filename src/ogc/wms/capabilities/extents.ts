import { isKnownSrid, isNorthFirst, parseCrsName } from '../../../geometry/crs/crs.js';
import { projectBounds } from '../../../geometry/crs/extent.js';
import type { Bounds } from '../../../geometry/model.js';
import { overlapOf, swapBounds } from '../../../geometry/shapes/positions.js';
import { formatNumber } from '../../../geometry/wkt.js';
import { parseXml } from '../../../xml/parse.js';
import type { XmlElement } from '../../../xml/tree.js';
import { element } from '../../../xml/write.js';
import { replaceSections } from '../../capabilities/sections.js';

// The functions here take a `Layer` element's text up to its first nested layer.

const sides = [
  'westBoundLongitude',
  'southBoundLatitude',
  'eastBoundLongitude',
  'northBoundLatitude',
] as const;
const geographicBox =
  /<westBoundLongitude>([^<]*)<[^>]*>\s*<[^>]*>([^<]*)<[^>]*>\s*<[^>]*>([^<]*)<[^>]*>\s*<[^>]*>([^<]*)</;
const latLonBox = /<LatLonBoundingBox minx="([^"]*)" miny="([^"]*)" maxx="([^"]*)" maxy="([^"]*)"/;

export function lonLatBoundsOf(layer: string): Bounds | null {
  const geographic = geographicBox.exec(layer);
  const [, west, east, south, north] = geographic ?? [];
  return orderedBounds(geographic ? [west, south, east, north] : (latLonBox.exec(layer)?.slice(1) ?? []));
}

function orderedBounds(texts: readonly (string | undefined)[]): Bounds | null {
  const [minX = NaN, minY = NaN, maxX = NaN, maxY = NaN] = texts.map(Number);
  return minX <= maxX && minY <= maxY ? [minX, minY, maxX, maxY] : null;
}

/** Narrows every extent to some longitudes and latitudes. With `null` they go, and the parent's apply. */
export function withBounds(layer: string, bounds: Bounds | null): string {
  return replaceSections(layer, 'EX_GeographicBoundingBox|LatLonBoundingBox|BoundingBox', (box) => {
    if (!bounds) return '';
    if (box.startsWith('<BoundingBox')) return projectedBox(box, bounds);
    if (box.startsWith('<LatLon')) return element('LatLonBoundingBox', cornersOf(bounds)).xml;
    const content = [0, 2, 1, 3].map((index) =>
      element(sides[index] ?? '', {}, formatNumber(bounds[index] ?? 0)),
    );
    return element('EX_GeographicBoundingBox', {}, content).xml;
  });
}

function projectedBox(box: string, lonLat: Bounds): string {
  const { attributes } = parseXml(box);
  const crs = attributes.CRS ?? attributes.SRS ?? '';
  const srid = parseCrsName(crs)?.srid;
  const projected = srid !== undefined && isKnownSrid(srid) ? projectBounds(lonLat, srid) : null;
  if (srid === undefined || !projected) return '';
  const cut = attributes.CRS?.startsWith('EPSG:') && isNorthFirst(srid) ? swapBounds(projected) : projected;
  const own = boundsIn(attributes);
  return element('BoundingBox', { ...attributes, ...cornersOf((own && overlapOf(own, cut)) ?? cut) }).xml;
}

export function boundsIn({ minx, miny, maxx, maxy }: XmlElement['attributes']): Bounds | null {
  return orderedBounds([minx, miny, maxx, maxy]);
}

export function cornersOf(bounds: Bounds): Record<string, string | undefined> {
  const [minx, miny, maxx, maxy] = bounds.map(formatNumber);
  return { minx, miny, maxx, maxy };
}

import { cutBounds } from '../../geometry/areas/query.js';
import type { Area, Bounds } from '../../geometry/model.js';
import { boundsFrom } from '../../geometry/shapes/positions.js';
import { firstText } from '../capabilities/sections.js';

/** The box in a `FeatureType` of the capabilities, in longitude and latitude. */
export function extentIn(xml: string): Bounds | undefined {
  const corners = [firstText(xml, 'LowerCorner'), firstText(xml, 'UpperCorner')];
  const numbers = corners[0]
    ? corners.join(' ').split(/\s+/)
    : ['minx', 'miny', 'maxx', 'maxy'].map((name) => new RegExp(` ${name}="([^"]*)"`).exec(xml)?.[1]);
  return boundsFrom(numbers);
}

/** Clients need an extent even where the layer has no data in the area. */
export function cutExtent(extent: Bounds | undefined, area: Area): Bounds {
  return (extent && cutBounds(extent, area)) ?? area.bounds ?? [0, 0, 0, 0];
}

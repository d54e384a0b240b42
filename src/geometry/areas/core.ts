import { FadingCache } from '../../util/fading-cache.js';
import { metresPerDegree } from '../crs/projection.js';
import type { Area, Polygons } from '../model.js';
import { shrink } from '../shapes/jts.js';
import { vertexCount } from '../shapes/positions.js';
import { areaOf } from './area.js';
import { shapeOf } from './prepared.js';

/** How far an outline may stray from the border that it stands for. Six decimals of a degree move it by up to 8 cm. */
export const sliverMetres = 0.15;

/** Sized in vertices. */
const insets = new FadingCache<Area>(2_000_000, (inset) => 50 + vertexCount(inset.geometry.coordinates));

/** An area without the strip along its outline, in which the shapes of its neighbours may overlap it. */
export function coreOf(area: Area): Area {
  return insetOf(area, sliverMetres, `${area.key} core`);
}

/** An area with the strip around its outline, into which the shape that it stands for may stick out. */
export function withRim(area: Area): Area {
  return insetOf(area, -sliverMetres, `${area.key} rim`);
}

function insetOf(area: Area, metres: number, key: string): Area {
  let inset = insets.get(key);
  if (!inset) {
    const srid = area.native?.srid;
    const native =
      srid === undefined
        ? undefined
        : { srid, polygons: (): Polygons => shrink(shapeOf(area, srid).polygons, metres) };
    inset = { ...areaOf(shrink(area.geometry.coordinates, metres / metresPerDegree), key), native };
    insets.set(key, inset);
  }
  return inset;
}

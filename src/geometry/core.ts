import { FadingCache } from '../util/fading-cache.js';
import { areaOf } from './area.js';
import { shrink } from './jts.js';
import type { Area, Polygons } from './model.js';
import { vertexCount } from './positions.js';
import { shapeOf } from './prepared.js';
import { metresPerDegree } from './projection.js';

/** How far an outline may stray from the border that it stands for. Six decimals of a degree move it by up to 8 cm. */
export const sliverMetres = 0.15;

/** Sized in vertices. */
const cores = new FadingCache<Area>(2_000_000, (core) => 50 + vertexCount(core.geometry.coordinates));

/** An area without the strip along its outline, in which the shapes of its neighbours may overlap it. */
export function coreOf(area: Area): Area {
  const key = `${area.key} core`;
  let core = cores.get(key);
  if (!core) {
    const srid = area.native?.srid;
    const native =
      srid === undefined
        ? undefined
        : { srid, polygons: (): Polygons => shrink(shapeOf(area, srid).polygons, sliverMetres) };
    core = { ...areaOf(shrink(area.geometry.coordinates, sliverMetres / metresPerDegree), key), native };
    cores.set(key, core);
  }
  return core;
}

import type { Layer, LayerDetail } from '../catalog/model.js';
import { isKnownSrid, parseCrsName } from '../geometry/crs/crs.js';
import type { Cells } from '../geometry/pixels/sampling.js';
import { sectionsOf } from './capabilities/sections.js';
import type { OgcContext } from './model.js';

/** Kept for as long as the catalog keeps the layer's detail. */
const known = new WeakMap<LayerDetail, Cells | undefined>();

/** `undefined` where GeoServer does not tell: for a cascaded layer, or with WCS switched off. */
export async function cellsOf(
  layer: Layer,
  detail: LayerDetail,
  { send }: OgcContext,
): Promise<Cells | undefined> {
  if (detail.type !== 'raster') return undefined;
  if (known.has(detail)) return known.get(detail);
  const params = { SERVICE: 'WCS', VERSION: '1.0.0', REQUEST: 'DescribeCoverage' };
  const response = await send({ path: '/wcs', params: { ...params, COVERAGE: layer.qualifiedName } });
  const cells = cellsIn(await response.text());
  if (response.status < 500) known.set(detail, cells);
  return cells;
}

const knownTypes = new WeakMap<LayerDetail, boolean>();

/** Whether every band holds values from 0 to 255. False where GeoServer does not tell. */
export async function holdsBytes(layer: Layer, detail: LayerDetail, { send }: OgcContext): Promise<boolean> {
  const answered = knownTypes.get(detail);
  if (answered !== undefined) return answered;
  const params = { SERVICE: 'WCS', VERSION: '2.0.1', REQUEST: 'DescribeCoverage' };
  const response = await send({ path: '/wcs', params: { ...params, COVERAGEID: layer.qualifiedName } });
  const ranges = sectionsOf(await response.text(), 'interval');
  const isBytes = ranges.length > 0 && ranges.every((range) => />0(\.0)? 255(\.0)?</.test(range));
  if (response.status < 500) knownTypes.set(detail, isBytes);
  return isBytes;
}

function cellsIn(description: string): Cells | undefined {
  const [grid = ''] = sectionsOf(description, 'RectifiedGrid');
  const srid = parseCrsName(/srsName="([^"]*)"/.exec(grid)?.[1] ?? '')?.srid;
  const [across, down] = sectionsOf(grid, 'offsetVector').map((vector) =>
    (/>([^<]*)</.exec(vector)?.[1] ?? '').trim().split(/\s+/, 2).map(Number),
  );
  if (srid === undefined || !isKnownSrid(srid) || !across || !down) return undefined;
  return Math.hypot(...across) * Math.hypot(...down) > 0 ? { srid, across, down } : undefined;
}

import { isKnownSrid, isNorthFirst, parseCrsName } from '../../../geometry/crs/crs.js';
import { kernelOf, type Sampling } from '../../../geometry/pixels/sampling.js';
import type { Grid } from '../../../geometry/pixels/view.js';
import type { OgcContext } from '../../model.js';
import type { Params } from '../../params.js';
import { cellsOf } from '../../raster-cells.js';
import { Refusal } from '../../refusal.js';
import type { Coverage } from '../names.js';
import type { Generation } from '../version.js';

// WCS 1.0 and 2.0 read a coverage at the resolution of the box that was asked for, and then stretch the part
// that exists to the size that was asked for. So the cells of an answer can be far finer than their source.

export async function samplingOf(
  params: Params,
  subsets: readonly string[],
  generation: Generation,
  { layer, detail }: Coverage,
  context: OgcContext,
): Promise<Sampling> {
  const cells = await cellsOf(layer, detail, context);
  if (generation === '1.1') return { cells, kernel: kernelOf(params.get('RANGESUBSET')) };
  const kernel = kernelOf(params.get('INTERPOLATION'));
  if (generation === '1.0') return { cells, kernel, read: gridOfBox(params, detail.srid) };
  // Scaling and reprojecting each interpolate.
  const passes = params.has('OUTPUTCRS') || params.has('SUBSETTINGCRS') ? 2 : 1;
  return { cells, kernel: kernel * passes, read: gridOfSubsets(params, subsets, detail) };
}

function gridOfBox(params: Params, native: number | undefined): Grid {
  const [minX = 0, minY = 0, maxX = 0, maxY = 0] = numbersIn(params.get('BBOX'));
  const numberOf = (key: string): number => Math.abs(numbersIn(params.get(key))[0] ?? 0);
  const [width, height] = [numberOf('WIDTH'), numberOf('HEIGHT')];
  const [x, y] = [Math.abs(maxX - minX), Math.abs(maxY - minY)];
  const [stepX, stepY] = [
    Math.max(numberOf('RESX'), width && x / width),
    Math.max(numberOf('RESY'), height && y / height),
  ];
  return gridOf(sridOf(params.get('CRS'), native), [x / stepX || 1, y / stepY || 1], [stepX, stepY]);
}

function gridOfSubsets(
  params: Params,
  subsets: readonly string[],
  detail: Coverage['detail'],
): Grid | undefined {
  const scaling = params.get('SCALESIZE') ?? params.get('SCALEEXTENT');
  if (scaling === undefined) return undefined;
  const sizes = new Map(
    [...scaling.matchAll(/(\w+)\s*\(([^)]*)\)/g)].map(([, axis, text]) => {
      const [first = 1, last] = numbersIn(text);
      return [axis, Math.max(last === undefined ? first : last - first, 1)];
    }),
  );
  const least = Math.min(...sizes.values(), sizes.size > 0 ? Infinity : 1);
  const [width, height] = [sizes.get('i') ?? least, sizes.get('j') ?? least];
  const srid = sridOf(params.get('SUBSETTINGCRS'), detail.srid);
  // Where north comes first, X may stand for either axis.
  const [horizontal, vertical] = isNorthFirst(srid)
    ? [/^(lon|[ew]$)/, /^(lat|[ns]$)/]
    : [/^(lon|[ewx]$)/, /^(lat|[nsy]$)/];
  let [x, y] = [0, 0];
  for (const subset of subsets) {
    const [, label = '', range] = /^\s*([^,(]*).*\(([^(]*)\)\s*$/s.exec(subset) ?? [];
    const axis = label
      .replace(/.*[/:]/, '')
      .trim()
      .toLowerCase();
    if (/time|^elevation$/.test(axis) || detail.dimensions.has(axis)) continue;
    const [low = 0, high = low] = numbersIn(range);
    if (!vertical.test(axis)) x = Math.max(x, Math.abs(high - low));
    if (!horizontal.test(axis)) y = Math.max(y, Math.abs(high - low));
  }
  return gridOf(srid, [width, height], [x / width, y / height]);
}

/** Only its steps count, not where it lies. */
function gridOf(srid: number, [width, height]: [number, number], [x, y]: [number, number]): Grid {
  return { srid, width, height, centreOf: (i, j) => [i * x, j * y] };
}

/** Java also reads `5d` and `0x1p9` as numbers, so what is not plainly one is refused. */
function numbersIn(text: string | undefined): number[] {
  return (text?.split(',') ?? []).flatMap((word) => {
    if (/^\s*[+-]?[\d.]+(e[+ -]?\d+)?\s*$/i.test(word)) {
      const value = Number(word.trim().replace(' ', '+'));
      if (Number.isFinite(value)) return [value];
    }
    if (!/^\s*[+-]?[\d.]|infinity|nan/i.test(word)) return [];
    throw new Refusal('PARAMETER_INVALID', `${word} is not a number`);
  });
}

function sridOf(crs: string | undefined, native: number | undefined): number {
  const srid = crs === undefined ? native : parseCrsName(crs)?.srid;
  if (srid !== undefined && isKnownSrid(srid)) return srid;
  throw new Refusal(
    'LIMIT_UNENFORCEABLE',
    'The coverage cannot be cut to your area in this CRS: ask in EPSG:4326',
  );
}

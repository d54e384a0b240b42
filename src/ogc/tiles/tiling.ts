import { Memo } from '../../catalog/memo.js';
import type { Catalog, Published, Scope } from '../../catalog/model.js';
import { UpstreamError } from '../../upstream/model.js';
import { remember } from '../../util/maps.js';
import { parseXml } from '../../xml/parse.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../../xml/tree.js';
import { fetchDocument } from '../capabilities/document.js';
import { scopedPath } from '../capabilities/listing.js';
import type { OgcContext } from '../model.js';
import { Refusal } from '../refusal.js';
import { readGrid, readRange, refineGrid, type Grid, type TileRange } from './grid.js';

export interface TiledGrid extends Grid {
  /** The tiles that exist, by matrix; absent when all do. */
  readonly ranges?: ReadonlyMap<string, TileRange>;
}

/** How the cache holds one layer or group. */
export interface Tiling {
  readonly formats: readonly string[];
  readonly styles: readonly string[];
  readonly defaultStyle?: string;
  readonly grids: readonly TiledGrid[];
}

const lifetime = 5 * 60_000;
const memos = new WeakMap<Catalog, Memo<Tiling | undefined>>();

/** `undefined` for what is not cached. Read from the layer's own capabilities, once in a while. */
export function tilingOf(published: Published, context: OgcContext): Promise<Tiling | undefined> {
  const memo = remember(memos, context.catalog, () => new Memo<Tiling | undefined>(lifetime));
  const get = (): Promise<Tiling | undefined> =>
    memo.get(published.qualifiedName, () => load(published, context));
  // Clients drop tiles all the time, and the one that began the load may have left.
  return get().catch((error: unknown) =>
    error instanceof UpstreamError && error.code === 'CANCELLED' ? get() : Promise.reject(error as Error),
  );
}

/** The virtual tile service of a group fails if a style group is in it. */
function load(published: Published, context: OgcContext): Promise<Tiling | undefined> {
  return loadIn(narrowestScope(published), published, context).catch((error: unknown) => {
    if (published.kind === 'layer' || !(error instanceof Refusal)) throw error;
    return loadIn({}, published, context);
  });
}

async function loadIn(scope: Scope, published: Published, context: OgcContext): Promise<Tiling | undefined> {
  const path = scopedPath(scope, 'gwc/service/wmts');
  const { xml } = await fetchDocument(
    { path, params: { SERVICE: 'WMTS', REQUEST: 'GetCapabilities' } },
    context.send,
  );
  const contents = childOf(parseXml(xml), 'Contents');
  const names = [published.qualifiedName, scope.workspace && published.name];
  const layer = contents && childrenOf(contents, 'Layer').find((one) => names.includes(identifierOf(one)));
  if (!layer) return undefined;

  const sets = new Map(childrenOf(contents, 'TileMatrixSet').map((set) => [identifierOf(set), set]));
  const grids = childrenOf(layer, 'TileMatrixSetLink').flatMap((link) => {
    const set = sets.get(textOf(childOf(link, 'TileMatrixSet')));
    return set ? [{ ...readGrid(set), ranges: rangesOf(link) }] : [];
  });
  const styles = childrenOf(layer, 'Style');
  return {
    formats: childrenOf(layer, 'Format').map(textOf),
    styles: styles.map(identifierOf),
    defaultStyle:
      styles.filter(({ attributes }) => attributes.isDefault === 'true').map(identifierOf)[0] || undefined,
    grids: await Promise.all(grids.map((grid) => refined(grid, published, context))),
  };
}

/** GeoServer fails on a virtual tile service whose path needs escaping, so such a name is found in a wider one. */
function narrowestScope(published: Published): Scope {
  const { workspace, name } = published;
  const isPlain = (segment = ''): boolean => /^[\w.-]*$/.test(segment);
  if (!isPlain(workspace)) return {};
  return isPlain(name) ? { workspace, published } : { workspace };
}

const identifierOf = (element: XmlElement): string => textOf(childOf(element, 'Identifier'));

function rangesOf(link: XmlElement): TiledGrid['ranges'] {
  const limits = childOf(link, 'TileMatrixSetLimits');
  return (
    limits &&
    new Map(childrenOf(limits).map((range) => [textOf(childOf(range, 'TileMatrix')), readRange(range)]))
  );
}

/** With TMS switched off, the figures of WMTS have to do. */
async function refined(grid: TiledGrid, published: Published, { send }: OgcContext): Promise<TiledGrid> {
  const response = await send({ path: tileMapPath(published, grid.name, 'png') });
  const text = await response.text();
  const isTileMap = response.status === 200 && text.includes('<TileSets');
  return isTileMap ? { ...grid, ...refineGrid(grid, parseXml(text)) } : grid;
}

export function tileMapPath({ qualifiedName }: Published, set?: string, extension = 'png'): string {
  const parts = set === undefined ? [qualifiedName] : [qualifiedName, set, extension];
  return `/gwc/service/tms/1.0.0/${parts.map(encodeURIComponent).join('@')}`;
}

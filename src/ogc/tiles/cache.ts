import type { Published } from '../../catalog/model.js';
import type { View } from '../../geometry/model.js';
import { UpstreamError, type UpstreamRequest, type UpstreamResponse } from '../../upstream/model.js';
import type { OgcContext } from '../model.js';
import { Refusal } from '../refusal.js';
import { expectSuccess } from '../upstream-answer.js';
import type { UpstreamParams } from '../wms/model.js';
import { frameParams } from '../wms/params/frame.js';
import type { Address } from './model.js';
import { tileMapPath } from './tiling.js';

export interface CachedTile {
  readonly address: Address;
  readonly published: Published;
  readonly style?: string;
  readonly format: string;
  readonly options: Readonly<UpstreamParams>;
}

export function cacheRequest({ address, published, style, format, options }: CachedTile): UpstreamRequest {
  const name = published.qualifiedName;
  if (address.protocol === 'TMS') {
    const { set, extension, level, column, row, flipped } = address;
    const path = `${tileMapPath(published, set, extension)}/${level}/${column}/${row}.${extension}`;
    return { path, params: { ...options, STYLES: style, flipY: flipped ? 'true' : undefined } };
  }
  if (address.protocol === 'WMS') {
    const params = {
      ...options,
      SERVICE: 'WMS',
      REQUEST: 'GetMap',
      ...frameParams(address.frame),
      LAYERS: name,
      STYLES: style,
      FORMAT: format,
    };
    return { path: '/gwc/service/wms', params };
  }
  const params = {
    ...options,
    SERVICE: 'WMTS',
    REQUEST: 'GetTile',
    VERSION: '1.0.0',
    LAYER: name,
    STYLE: style ?? '',
    FORMAT: format,
    TILEMATRIXSET: address.set,
    TILEMATRIX: address.matrix,
    TILEROW: String(address.row),
    TILECOL: String(address.column),
  };
  return { path: '/gwc/service/wmts', params };
}

/** `view` is the ground that the proxy took the tile for, where a limit depends on that. */
export async function askCache(
  request: UpstreamRequest,
  context: OgcContext,
  view?: View,
): Promise<UpstreamResponse> {
  const response = await context.send(request);
  if (response.status === 400 || response.status === 404) throw await refusalIn(response);
  if (response.status !== 204) await expectSuccess(response);
  const stated = response.headers['geowebcache-tile-bounds'];
  if (view && typeof stated === 'string' && !isSameGround(stated, view)) {
    response.discard();
    throw new UpstreamError(
      'BAD_ANSWER',
      `The cache's tile covers ${stated}, and its capabilities imply ${view.bounds.join()}`,
    );
  }
  return response;
}

function isSameGround(stated: string, { bounds, width }: View): boolean {
  const pixel = (bounds[2] - bounds[0]) / width;
  return stated
    .split(',')
    .every((ordinate, index) => Math.abs(Number(ordinate) - (bounds[index] ?? NaN)) <= pixel);
}

/** The cache's own words give the layer's full extent and its other styles. */
async function refusalIn(response: UpstreamResponse): Promise<Refusal> {
  const text = await response.text();
  const ogcCode = /exceptionCode="(\w{1,40})"/.exec(text)?.[1];
  const locator = /locator="(\w{1,40})"/.exec(text)?.[1];
  const message = `The tile cache has no such tile${locator ? `: check ${locator}` : ''}`;
  return new Refusal('UPSTREAM_REFUSED', message, {
    status: response.status,
    ogcCode,
    locator,
    cause: text.slice(0, 2000),
  });
}

import type { Send } from '../../upstream/model.js';
import { splitName, type MemberListing } from '../listing.js';
import { pathOf } from '../requests.js';
import { ask, scan } from './client.js';

export interface DescribedLayer {
  readonly name: string;
  /** `WFS` or `WCS`. */
  readonly owsType?: string;
}

/** The virtual service of a layer or group. In a global group's, its name means the group even if a layer shares it. */
export function scopePathOf(qualifiedName: string): string {
  const { workspace, name } = splitName(qualifiedName);
  return pathOf(workspace, name);
}

/** The layers behind some names, groups flattened; `undefined` if WMS does not serve one of the names. */
export async function describeLayers(
  send: Send,
  names: readonly string[],
  scopePath = '',
): Promise<DescribedLayer[] | undefined> {
  // In LAYERS, a name with a comma would stand for two others.
  if (names.some((name) => name.includes(','))) return undefined;
  const params = { service: 'WMS', version: '1.1.1', request: 'DescribeLayer', layers: names.join(',') };
  const { text } = await ask(send, `${scopePath}/wms`, params);
  if (text === undefined) return undefined;
  const layers: DescribedLayer[] = [];
  await scan(text, /^WMS_DescribeLayerResponse$/, {
    open(element, { name, owsType }) {
      if (element === 'LayerDescription' && name) layers.push({ name, owsType });
    },
  });
  return layers;
}

export interface Drawing {
  readonly name: string;
  readonly style?: string;
  readonly scopePath?: string;
}

/**
 * The layers that a name draws, bottom first, each with its style. GeoServer tells the styles only in
 * KML network links, which read no data. `undefined` where that format is switched off.
 */
export async function drawnLayers(
  send: Send,
  { name, style = '', scopePath = '' }: Drawing,
): Promise<MemberListing[] | undefined> {
  if ((name + style).includes(',')) return undefined;
  const { text } = await ask(send, `${scopePath}/wms`, {
    service: 'WMS',
    version: '1.1.1',
    request: 'GetMap',
    layers: name,
    styles: style,
    format: 'application/vnd.google-earth.kml+xml;mode=networklink',
    srs: 'EPSG:4326',
    bbox: '0,0,1,1',
    width: '1',
    height: '1',
  });
  if (text === undefined) return undefined;
  const layers: MemberListing[] = [];
  await scan(text, /^kml$/, {
    close(element, link) {
      // The values are not percent-encoded.
      const [, layer, layerStyle] = (element === 'href' && /&layers=([^&]+)&styles=([^&]*)/.exec(link)) || [];
      if (layer) layers.push({ kind: 'layer', name: layer, style: layerStyle || undefined });
    },
  });
  return layers;
}

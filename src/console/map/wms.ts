import { ogcUrl } from '../api/viewed.js';

interface Frame {
  readonly bounds: readonly number[];
  readonly width: number;
  readonly height: number;
}

function mapParams(layer: string, { bounds, width, height }: Frame): Record<string, string | number> {
  // In 1.1.1 the longitude comes first.
  return {
    version: '1.1.1',
    layers: layer,
    styles: '',
    srs: 'EPSG:4326',
    bbox: bounds.join(','),
    width,
    height,
    format: 'image/png',
    transparent: 'true',
  };
}

export function getMapUrl(layer: string, frame: Frame): string {
  return ogcUrl('WMS', 'GetMap', mapParams(layer, frame));
}

export interface Spot {
  readonly lon: number;
  readonly lat: number;
  /** Degrees in a pixel. */
  readonly resolution: number;
}

export function featureInfoUrl(layer: string, { lon, lat, resolution }: Spot): string {
  const reach = 50.5 * resolution;
  const frame = { bounds: [lon - reach, lat - reach, lon + reach, lat + reach], width: 101, height: 101 };
  const question = { query_layers: layer, x: 50, y: 50, info_format: 'application/json', feature_count: 10 };
  return ogcUrl('WMS', 'GetFeatureInfo', { ...mapParams(layer, frame), ...question });
}

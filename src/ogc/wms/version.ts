import type { OgcRequest } from '../model.js';
import type { Version } from './model.js';

/** The version of capabilities and exceptions: the newest, unless an older one is asked for. */
export function negotiatedVersion({ version }: OgcRequest): Version {
  return version !== undefined && /^(0|1\.[012])(\.|$)/.test(version) ? '1.1.1' : '1.3.0';
}

/** The version that a map is read in. Without one, GeoServer takes the axes as 1.1.1 does. */
export function mapVersion({ version }: OgcRequest): Version {
  return version === '1.3.0' || version === '1.3' ? '1.3.0' : '1.1.1';
}

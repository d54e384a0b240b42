import { xmlns } from '../../xml/namespaces.js';
import type { OgcRequest } from '../model.js';
import { acceptedVersions, checkVersionNumber, unservedVersion } from '../versions.js';

export type WfsVersion = '1.0.0' | '1.1.0' | '2.0.0';

const versions: readonly WfsVersion[] = ['1.0.0', '1.1.0', '2.0.0'];

export const wfsNamespaces: Readonly<Record<WfsVersion, string>> = {
  '1.0.0': xmlns.wfs,
  '1.1.0': xmlns.wfs,
  '2.0.0': xmlns.wfs20,
};

export const filterVersions = { '1.0.0': '1.0', '1.1.0': '1.1', '2.0.0': '2.0' } as const;

/** How a version orders the coordinates of a geometry that names no CRS. */
export function defaultAxisOrder(version: WfsVersion): 'xy' | 'authority' {
  return version === '1.0.0' ? 'xy' : 'authority';
}

/** The version that a request is read and answered in. Never throws, so it serves exceptions too. */
export function versionOf(request: OgcRequest): WfsVersion {
  if (request.version) return versions.findLast((version) => version <= padded(request.version)) ?? '1.0.0';
  return request.xml?.uri === wfsNamespaces['1.1.0'] ? '1.1.0' : '2.0.0';
}

/** `versionOf`, refusing a value that is not a version number at all. */
export function requireVersion(request: OgcRequest): WfsVersion {
  checkVersionNumber(request, versions);
  return versionOf(request);
}

/** The version of the capabilities: the highest that the client accepts, else the one that it names. */
export function negotiateVersion(request: OgcRequest): WfsVersion {
  const accepted = acceptedVersions(request);
  if (accepted.length === 0) return requireVersion(request);
  const offered = new Set(accepted.map((version) => padded(version)));
  const version = versions.findLast((version) => offered.has(version));
  if (version) return version;
  throw unservedVersion('AcceptVersions', versions);
}

function padded(version = ''): string {
  return `${version}.0.0`.split('.', 3).join('.');
}

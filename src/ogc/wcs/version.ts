import { xmlns } from '../../xml/namespaces.js';
import type { OgcRequest } from '../model.js';
import { acceptedVersions, checkVersionNumber, unservedVersion } from '../versions.js';

const versions = ['1.0.0', '1.1.0', '1.1.1', '2.0.1'] as const;

export type WcsVersion = (typeof versions)[number];

/** Versions of one generation share their parameters and documents. */
export type Generation = '1.0' | '1.1' | '2.0';

export function generationOf(version: WcsVersion): Generation {
  return version.slice(0, 3) as Generation;
}

/** The version that a request is read and answered in. Never throws, so it serves exceptions too. */
export function versionOf({ version, xml }: OgcRequest): WcsVersion {
  if (version) return nearest(version);
  if (xml?.uri === xmlns.wcs) return '1.0.0';
  return xml?.uri.includes('/wcs/1.1') ? '1.1.1' : '2.0.1';
}

export function requireVersion(request: OgcRequest): WcsVersion {
  checkVersionNumber(request, versions);
  return versionOf(request);
}

/** The version of the capabilities: the first that the client accepts, else the one that it names. */
export function negotiateVersion(request: OgcRequest): WcsVersion {
  const accepted = acceptedVersions(request);
  if (accepted.length === 0) return requireVersion(request);
  const version = accepted.find((text) => /^(1\.[01]|2\.0)(\.\d)?$/.test(text));
  if (version) return nearest(version);
  throw unservedVersion('AcceptVersions', versions);
}

function nearest(version: string): WcsVersion {
  if (version >= '2') return '2.0.1';
  if (version > '1.1.0') return '1.1.1';
  return version >= '1.1' ? '1.1.0' : '1.0.0';
}

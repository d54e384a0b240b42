import { childOf, childrenOf, textOf } from '../../xml/tree.js';
import type { OgcRequest } from '../model.js';
import { invalidParameter } from '../refusal.js';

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
  if (xml?.uri === 'http://www.opengis.net/wcs') return '1.0.0';
  return xml?.uri.includes('/wcs/1.1') ? '1.1.1' : '2.0.1';
}

export function requireVersion(request: OgcRequest): WcsVersion {
  if (request.version && !/^\d{1,2}(\.\d{1,2}){0,2}$/.test(request.version)) {
    throw invalidParameter('version', `expected one of ${versions.join(', ')}`);
  }
  return versionOf(request);
}

/** The version of the capabilities: the first that the client accepts, else the one that it names. */
export function negotiateVersion(request: OgcRequest): WcsVersion {
  const listed = childOf(request.xml, 'AcceptVersions');
  const accepted = listed ? childrenOf(listed).map(textOf) : request.params.get('ACCEPTVERSIONS')?.split(',');
  if (!accepted?.length) return requireVersion(request);
  const version = accepted.map((text) => text.trim()).find((text) => /^(1\.[01]|2\.0)(\.\d)?$/.test(text));
  if (version) return nearest(version);
  throw invalidParameter('AcceptVersions', `expected one of ${versions.join(', ')}`);
}

function nearest(version: string): WcsVersion {
  if (version >= '2') return '2.0.1';
  if (version > '1.1.0') return '1.1.1';
  return version >= '1.1' ? '1.1.0' : '1.0.0';
}

import { childOf, childrenOf, textOf } from '../xml/tree.js';
import type { OgcRequest } from './model.js';
import { invalidParameter, type Refusal } from './refusal.js';

/** Refuses a `version` that is not a version number at all. */
export function checkVersionNumber({ version }: OgcRequest, served: readonly string[]): void {
  if (version && !/^\d{1,2}(\.\d{1,2}){0,2}$/.test(version)) throw unservedVersion('version', served);
}

/** The `AcceptVersions` of a request for capabilities, in the client's order. */
export function acceptedVersions({ xml, params }: OgcRequest): string[] {
  const listed = childOf(xml, 'AcceptVersions');
  const accepted = listed ? childrenOf(listed).map(textOf) : params.get('ACCEPTVERSIONS')?.split(',');
  return accepted?.map((version) => version.trim()) ?? [];
}

export function unservedVersion(parameter: string, served: readonly string[]): Refusal {
  return invalidParameter(parameter, `expected one of ${served.join(', ')}`);
}

import type { Send } from '../../upstream/model.js';
import { splitName, type Listing } from '../listing.js';
import { readSchema } from './detail.js';
import { describeLayers, drawnLayers, scopePathOf } from './drawn.js';

export interface Found {
  readonly kind: 'layer' | 'group';
  readonly name: string;
}

/** The name is a client's: nothing in it may make it a list, a path or another spelling. */
const plainName = /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_. -]{0,200}[\p{L}\p{M}\p{N}_])?$/u;

/** Asks what a name means that no capabilities list. A layer is reported under GeoServer's own name for it. */
export async function identify(send: Send, asked: string, listing: Listing): Promise<Found | undefined> {
  const { workspace, name } = splitName(asked);
  if (!plainName.test(name) || (workspace !== undefined && !plainName.test(workspace))) return undefined;

  const described = await describeLayers(send, [asked]);
  if (!described) {
    const isFeatureType = listing.namespaces.has(workspace ?? '') && (await readSchema(send, asked));
    return isFeatureType ? { kind: 'layer', name: asked } : undefined;
  }
  // DescribeLayer leaves cascaded layers out, so by itself it cannot show that a name draws nothing else.
  const [first, ...others] = (await drawnLayers(send, { name: asked })) ?? described;
  if (!first) return undefined;
  const drawn = workspace === undefined ? splitName(first.name).name : first.name;
  if (others.length === 0 && drawn === asked) return { kind: 'layer', name: first.name };

  if (workspace !== undefined) {
    return (await describeLayers(send, [asked], scopePathOf(asked))) && { kind: 'group', name: asked };
  }
  if (listing.namespaces.has(name)) return undefined;
  if (await describeLayers(send, [name], scopePathOf(name))) return { kind: 'group', name };
  return listing.defaultWorkspace
    ? identify(send, `${listing.defaultWorkspace}:${name}`, listing)
    : undefined;
}

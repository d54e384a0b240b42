import { scopedPath } from '../capabilities/listing.js';
import type { Layer } from '../../catalog/model.js';
import type { OgcContext, Reply } from '../model.js';
import { Refusal } from '../refusal.js';

export const mediaTypes = {
  json: 'application/json',
  geoJson: 'application/geo+json',
  schema: 'application/schema+json',
  openApi: 'application/vnd.oai.openapi+json;version=3.0',
} as const;

export interface Link {
  readonly href: string;
  readonly rel: string;
  readonly type: string;
  readonly title?: string;
}

/** A URL below the landing page. */
export function urlOf(
  context: OgcContext,
  segments: readonly string[],
  params?: Record<string, string | undefined>,
): string {
  const below = segments.map((segment) => `/${encodeURIComponent(segment).replaceAll('%3A', ':')}`).join('');
  return context.links.to(scopedPath(context.scope, 'ogc/features/v1') + below, params);
}

export function jsonReply(document: object, contentType: string = mediaTypes.json): Reply {
  return { status: 200, contentType, body: JSON.stringify(document) };
}

/** Within a workspace, a collection goes by its local name. */
export function collectionIdOf(layer: Layer, { scope }: OgcContext): string {
  return scope.workspace === undefined ? layer.qualifiedName : layer.name;
}

export function unknownCollection(id: string): Refusal {
  return new Refusal('NOT_FOUND', `Unknown collection ${id}`);
}

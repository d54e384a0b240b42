import type { Layer } from '../../catalog/model.js';
import type { Action } from '../../policy/model.js';
import { fetchDocument } from '../capabilities/document.js';
import { listedAs } from '../capabilities/listing.js';
import { firstText, sectionsOf } from '../capabilities/sections.js';
import type { OgcContext } from '../model.js';
import { isLayer, isListed, type Resolved } from '../resolve.js';
import { wfsPath } from './endpoint.js';

export interface ListedType extends Resolved<Layer> {
  /** Its `FeatureType` element in the upstream's capabilities. */
  readonly entry: string;
}

/** The feature types that the upstream advertises and the caller may know of, in one call. */
export async function listedTypes(action: Action, context: OgcContext): Promise<ListedType[]> {
  const params = {
    service: 'WFS',
    version: '2.0.0',
    request: 'GetCapabilities',
    sections: 'FeatureTypeList',
  };
  const { xml } = await fetchDocument({ path: wfsPath(context), params }, context.send);
  const types: ListedType[] = [];
  for (const entry of sectionsOf(xml, 'FeatureType')) {
    const type = await listedType(firstText(entry, 'Name') ?? '', action, context);
    if (type) types.push({ ...type, entry });
  }
  return types;
}

/** What a name in a document of the upstream stands for, if the caller may know of it. */
export async function listedType(
  name: string,
  action: Action,
  context: OgcContext,
): Promise<Resolved<Layer> | undefined> {
  const published = listedAs(name, context);
  if (!published || !isLayer(published)) return undefined;
  const decision = await context.access.decide(action, published);
  return isListed(decision) ? { published, decision } : undefined;
}

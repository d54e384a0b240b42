import type { Layer } from '../../../catalog/model.js';
import type { Decision } from '../../../policy/model.js';
import { parseXml } from '../../../xml/parse.js';
import { textOf } from '../../../xml/tree.js';
import { element } from '../../../xml/write.js';
import { rewriteSections } from '../../capabilities/sections.js';
import { limitsRows } from '../../decision.js';
import { readFilterOf } from '../../filters/read-filter.js';
import { hiddenDimensions } from '../layers/filters.js';
import { valueKey, visibleValues } from './dimension-values.js';
import type { Inspector } from './inspector.js';

/** What a caller may know of a dimension: nothing, what is published, or these values alone. */
export type DimensionView = 'hidden' | 'published' | readonly string[];

export interface Dimension {
  readonly name: string;
  readonly published: readonly string[];
}

export async function dimensionView(
  { name, published }: Dimension,
  layer: Layer,
  decision: Decision,
  inspector: Inspector,
): Promise<DimensionView> {
  if (!decision.readable) return [];
  if (decision.attributes === null && !limitsRows(decision)) return 'published';
  const detail = await inspector.describe(layer);
  if (!detail) return decision.attributes === null ? [] : 'hidden';
  const dimension = name.toLowerCase().replace(/^dim_/, '');
  const attributes = detail.dimensions.get(dimension) ?? [];
  // Without REST, the catalog may not know which attribute is behind a dimension.
  const mayBeHidden = attributes.length === 0 && detail.type === 'vector' && decision.attributes !== null;
  if (mayBeHidden || hiddenDimensions(detail, decision).includes(dimension)) return 'hidden';
  // The dates of a raster are no secret of one part of it.
  if (detail.type === 'vector' ? !limitsRows(decision) : decision.readFilter === null) return 'published';
  if (detail.type !== 'vector' || attributes.length === 0) return [];
  try {
    return await visibleValues(
      { layer, filter: readFilterOf(decision, detail), attributes, published },
      inspector.context,
    );
  } catch {
    // WFS may be switched off. The layer is still of use with no values listed.
    return [];
  }
}

/** Rewrites a layer's `Dimension` elements, and the `Extent` elements that hold their values in 1.1.1. */
export function withVisibleDimensions(
  xml: string,
  layer: Layer,
  decision: Decision,
  inspector: Inspector,
): Promise<string> {
  return rewriteSections(xml, 'Dimension|Extent', async (section) => {
    const dimension = parseXml(section);
    const { attributes } = dimension;
    const view = await dimensionView(
      { name: attributes.name ?? '', published: textOf(dimension).split(',') },
      layer,
      decision,
      inspector,
    );
    if (view === 'hidden') return '';
    if (view === 'published' || (textOf(dimension) === '' && attributes.default === undefined)) {
      return section;
    }
    return element(
      dimension.name,
      { ...attributes, default: defaultAmong(view, attributes.default) },
      view.join(','),
    ).xml;
  });
}

export function defaultAmong(values: readonly string[], published: string | undefined): string | undefined {
  if (published === undefined || published === 'current') return published;
  return values.some((value) => valueKey(value) === valueKey(published))
    ? published
    : values[0]?.split('/')[0];
}

import { LRUCache } from 'lru-cache';
import type { Layer, LayerDetail } from '../../../catalog/model.js';
import { allowedArea } from '../../../geometry/combine.js';
import { parseXml } from '../../../xml/parse.js';
import { textOf } from '../../../xml/tree.js';
import { element } from '../../../xml/write.js';
import { rewriteSections } from '../../capabilities/sections.js';
import type { OgcContext, Verdict } from '../../model.js';
import { limitsRows } from '../../verdict.js';
import { ask } from '../answer.js';
import { hiddenDimensions, ruleFilterOf } from '../layers/filters.js';
import { narrowed } from '../layers/nearby.js';
import { ecqlOf } from '../layers/upstream.js';
import type { Inspector } from './inspector.js';

/** What a caller may know of a dimension: nothing, what is published, or these values alone. */
export type DimensionView = 'hidden' | 'published' | readonly string[];

export async function dimensionView(
  name: string,
  layer: Layer,
  verdict: Verdict,
  inspector: Inspector,
): Promise<DimensionView> {
  if (!verdict.readable) return [];
  if (verdict.attributes === null && !limitsRows(verdict)) return 'published';
  const detail = await inspector.describe(layer);
  if (!detail) return verdict.attributes === null ? [] : 'hidden';
  const dimension = name.toLowerCase().replace(/^dim_/, '');
  const attributes = detail.dimensions.get(dimension) ?? [];
  // Without REST, the catalog may not know which attribute is behind a dimension.
  const mayBeHidden = attributes.length === 0 && detail.type === 'vector' && verdict.attributes !== null;
  if (mayBeHidden || hiddenDimensions(detail, verdict).includes(dimension)) return 'hidden';
  // The dates of a raster are no secret of one part of it.
  if (detail.type === 'vector' ? !limitsRows(verdict) : verdict.readFilter === null) return 'published';
  if (detail.type !== 'vector' || attributes.length === 0) return [];
  return visibleValues(attributes, layer, verdict, detail, inspector.context).catch(() => []);
}

/** Rewrites a layer's `Dimension` elements, and the `Extent` elements that hold their values in 1.1.1. */
export function withVisibleDimensions(
  xml: string,
  layer: Layer,
  verdict: Verdict,
  inspector: Inspector,
): Promise<string> {
  return rewriteSections(xml, 'Dimension|Extent', async (section) => {
    const dimension = parseXml(section);
    const { attributes } = dimension;
    const view = await dimensionView(attributes.name ?? '', layer, verdict, inspector);
    if (view === 'hidden') return '';
    if (view === 'published' || (textOf(dimension) === '' && attributes.default === undefined))
      return section;
    return element(
      dimension.name,
      { ...attributes, default: defaultAmong(view, attributes.default) },
      view.join(','),
    ).xml;
  });
}

export function defaultAmong(values: readonly string[], published: string | undefined): string | undefined {
  if (published === undefined || published === 'current') return published;
  const isPublished = (value: string): boolean =>
    value === published || Number(value) === Number(published) || Date.parse(value) === Date.parse(published);
  return values.some(isPublished) ? published : values[0]?.split('/')[0];
}

const mostRows = 10_000;
const known = new LRUCache<string, Promise<string[]>>({ maxSize: 16_000_000, ttl: 60_000 });

/** The values in the rows that the caller may see, or their range if there are too many rows to list. */
async function visibleValues(
  attributes: readonly string[],
  layer: Layer,
  verdict: Verdict,
  detail: LayerDetail,
  context: OgcContext,
): Promise<string[]> {
  const member = { layer, verdict, request: { name: layer.qualifiedName } };
  const { filter } = narrowed({
    member,
    detail,
    keepsStyle: true,
    filter: ruleFilterOf(member, detail),
    area: allowedArea(verdict),
  });
  const params = {
    SERVICE: 'WFS',
    VERSION: '1.0.0',
    REQUEST: 'GetFeature',
    TYPENAME: layer.qualifiedName,
    PROPERTYNAME: attributes.join(),
    CQL_FILTER: filter && ecqlOf(filter),
    OUTPUTFORMAT: 'application/json',
  };
  const rows = async (count: number, order?: string): Promise<string[][]> => {
    const request = { path: '/wfs', params: { ...params, MAXFEATURES: String(count), SORTBY: order } };
    const answer = JSON.parse(await (await ask(request, context)).text()) as {
      features: { properties: Record<string, string | number | null> }[];
    };
    return answer.features.map(({ properties }) =>
      attributes.flatMap((name) => properties[name]?.toString() ?? []),
    );
  };
  const load = async (): Promise<string[]> => {
    const some = await rows(mostRows);
    if (some.length < mostRows)
      return [...new Set(some.map((row) => row.join('/')))].filter(Boolean).sort(byValue);
    const [[first], [last]] = await Promise.all([
      rows(1, `${attributes[0]} A`),
      rows(1, `${attributes.at(-1)} D`),
    ]);
    return first?.[0] && last?.[0] ? [`${first[0]}/${last.at(-1)}`] : [];
  };
  // The upstream may show each caller other rows.
  const key = `${context.access.caller.user} ${JSON.stringify(params)}`;
  const values = known.get(key) ?? load();
  if (!known.has(key)) known.set(key, values, { size: key.length + 20_000 });
  return values.catch((error: unknown) => {
    known.delete(key);
    throw error;
  });
}

function byValue(a: string, b: string): number {
  return Number(a) - Number(b) || a.localeCompare(b);
}

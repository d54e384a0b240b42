import { bindFilter } from '../../filter/bind.js';
import { include } from '../../filter/build.js';
import { parseEcqlList } from '../../filter/ecql/parse.js';
import { evaluate } from '../../filter/evaluate/evaluate.js';
import type { Filter } from '../../filter/model.js';
import { parseFilterList } from '../../filter/xml/read.js';
import { lonLatSrid } from '../../geometry/crs/crs.js';
import type { Params } from '../../ogc/params.js';
import { invalidParameter } from '../../ogc/refusal.js';
import {
  geometryName,
  layers,
  namespaceUri,
  type SampleFeature,
  type SampleLayer,
} from '../sample/layers.js';

export function layerNamed(name: string): SampleLayer {
  const layer = layers.find((one) => one.qualifiedName === name || one.name === name);
  // The catalog learns the default workspace from this wording, which is GeoServer's.
  if (!layer) throw invalidParameter('layer', `could not find {${namespaceUri}}${name}`);
  return layer;
}

/** The filter for each of a request's layers, by position. A lone one holds for all. */
export function filtersOf(params: Params): (index: number) => Filter {
  const [ecql, xml] = [params.get('CQL_FILTER'), params.get('FILTER')];
  const filters = ecql ? parseEcqlList(ecql) : xml ? parseFilterList(xml) : [];
  return (index) => filters[filters.length === 1 ? 0 : index] ?? include;
}

export function select(
  layer: SampleLayer,
  filter: Filter,
  axisOrder: 'xy' | 'authority' = 'xy',
): SampleFeature[] {
  const bound = bindFilter(filter, { detail: layer.detail, readable: () => true, axisOrder });
  const context = { srid: lonLatSrid, now: Date.now() };
  return layer.features.filter(({ id, geometry, values }) =>
    evaluate(
      bound,
      { id, values: new Map(Object.entries({ ...values, [geometryName]: geometry })) },
      context,
    ),
  );
}

/** One entry of a list such as `(a,b)(c)`, or of a lone `a,b` that holds for all; `undefined` without a list. */
export function listAt(text: string | undefined, index: number): string[] | undefined {
  if (text === undefined) return undefined;
  const lists = text.replace(/^\(|\)$/g, '').split(')(');
  return lists[lists.length === 1 ? 0 : index]?.split(',').filter(Boolean);
}

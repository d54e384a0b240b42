import type { FeatureView } from '../../output/view.js';
import { Refusal } from '../../refusal.js';
import type { OutputFormat } from '../formats.js';
import { isLimited, mayBoundHiddenRows } from '../query/limits.js';
import type { BoundQuery } from '../query/model.js';

/** The views to apply to an answer in a format. Refuses a format in which a limit cannot be applied. */
export function viewsFor(
  queries: readonly BoundQuery[],
  format: OutputFormat,
  formatOptions: ReadonlyMap<string, string>,
): FeatureView[] {
  const views = viewsIn(format, queries, formatOptions);
  return queries.some(mayBoundHiddenRows)
    ? views.map((view) => ({ ...view, dropsTotalBounds: true }))
    : views;
}

function viewsIn(
  format: OutputFormat,
  queries: readonly BoundQuery[],
  formatOptions: ReadonlyMap<string, string>,
): FeatureView[] {
  const views = queries.flatMap((query) => query.views);
  requireOneCrsEach(views);
  const isJoin = queries.some((query) => query.views.length > 1);
  // Only GML 3.2 has tuples. In GML 2, GeoServer prints a joined feature whole, as the text of an attribute.
  if (format.kind === 'gml' && (!isJoin || format.version === '3.2')) return views;
  if (format.kind === 'csv' && !isJoin) return views;
  if (format.kind === 'json' && !isJoin && idsTellTypes(views, formatOptions)) return views;

  // From here on the features pass as the upstream wrote them.
  const readsBounds = format.kind === 'csv' || (format.kind === 'json' && !isJoin);
  for (const query of queries) {
    const { leftToProxy, asked, views } = query;
    const names = asked.types.map(({ layer }) => layer.qualifiedName).join(' and ');
    const refuse = (reason: string): Refusal =>
      unenforceable(`${names} cannot be ${reason} in ${format.name}`);
    if (leftToProxy) throw refuse(leftToProxy);
    const isLooseJoin = format.kind === 'plain' && asked.types.length > 1 && mayBoundHiddenRows(query);
    if (isLooseJoin || (!readsBounds && views.some((view) => view.dropsBounds))) {
      throw refuse('served without its bounds');
    }
    if (format.kind === 'unknown' && asked.types.some(isLimited)) throw refuse('limited');
  }
  const dropsBounds = views.some((view) => view.dropsBounds);
  return views.slice(0, 1).map(({ layer }) => ({ layer, keeps: null, cut: null, dropsBounds }));
}

/** A GeoJSON feature has nothing but its id, such as `roads.1`, to tell its type by. */
function idsTellTypes(views: readonly FeatureView[], formatOptions: ReadonlyMap<string, string>): boolean {
  const layers = new Set(views.map(({ layer }) => layer.qualifiedName));
  const localNames = new Set(views.map(({ layer }) => layer.name));
  return layers.size === 1 || (localNames.size === layers.size && !formatOptions.has('id_policy'));
}

/** A feature does not tell which query it answers. */
function requireOneCrsEach(views: readonly FeatureView[]): void {
  const frames = new Map<string, string>();
  for (const { layer, cut } of views) {
    const frame = `${cut?.srid} ${cut?.northFirst} ${cut?.byLabel}`;
    if ((frames.get(layer.qualifiedName) ?? frame) !== frame) {
      throw new Refusal(
        'LIMIT_UNENFORCEABLE',
        `${layer.qualifiedName} cannot be cut to your area in two CRSs at once`,
        { locator: 'srsName' },
      );
    }
    frames.set(layer.qualifiedName, frame);
  }
}

function unenforceable(problem: string): Refusal {
  return new Refusal(
    'LIMIT_UNENFORCEABLE',
    `${problem}: ask for GML 3.2, or for one type in GeoJSON or CSV`,
    {
      locator: 'outputFormat',
    },
  );
}

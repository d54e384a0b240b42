import { allOf } from '../../../filter/build.js';
import type { Action } from '../../../policy/model.js';
import { onVisibleParts } from '../../filters/cut-filter.js';
import type { OgcContext } from '../../model.js';
import { missingParameter } from '../../refusal.js';
import { requireType, visibleSchemaOf, type FeatureType } from '../names.js';
import { bindJoin } from './join.js';
import { fetchedAttributes, leftToProxy, rowFilterOf, viewOf, type Frame } from './limits.js';
import type { BoundQuery, Query, Selection } from './model.js';
import { bindSelection } from './selection.js';

/** Resolves a query's names, and puts it under the caller's limits. */
export async function bindQuery(
  query: Query,
  frame: Frame,
  action: Action,
  context: OgcContext,
): Promise<BoundQuery> {
  const types: FeatureType[] = [];
  for (const name of query.names) types.push(await requireType(name, action, context));
  const [type, ...joined] = types;
  if (!type) throw missingParameter('typeNames');
  const ownFrame = { ...frame, srsName: query.srsName };
  return joined.length > 0 ? bindJoin(query, [type, ...joined], ownFrame) : limitQuery(query, type, ownFrame);
}

function limitQuery(query: Selection, type: FeatureType, frame: Frame): BoundQuery {
  const view = viewOf(type, frame);
  const selection = bindSelection(query, visibleSchemaOf(type), frame.version, type.layer.qualifiedName);
  const asked = { ...selection, aliases: [], types: [type] } as const;
  const propertyNames = fetchedAttributes(type, view, asked.propertyNames);
  // The rule comes first, so that the client's functions are not even tried on other rows.
  const filter = allOf(
    rowFilterOf(type, view, asked.filter),
    view.cut ? onVisibleParts(asked.filter, view.cut, type.detail) : asked.filter,
  );
  return {
    asked,
    limited: { ...asked, filter, propertyNames },
    views: [asked.propertyNames && !propertyNames ? { ...view, keeps: new Set(asked.propertyNames) } : view],
    leftToProxy: leftToProxy(type, view, propertyNames),
  };
}

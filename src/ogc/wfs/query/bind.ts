import type { Action } from '../../../policy/model.js';
import { onVisibleParts } from '../../filters/cut-filter.js';
import { within } from '../../filters/failing-terms.js';
import type { OgcContext } from '../../model.js';
import { missingParameter } from '../../refusal.js';
import { requireType, visibleSchemaOf, type FeatureType } from '../names.js';
import { bindJoin } from './join.js';
import {
  mayBoundHiddenRows,
  withTrueBounds,
  fetchedAttributes,
  leftToProxy,
  rowFilterOf,
  spoilsCount,
  viewOf,
  type Frame,
} from './limits.js';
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
  const filter = within(
    rowFilterOf(type, asked.filter),
    view.cut ? onVisibleParts(asked.filter, view.cut, type.detail) : asked.filter,
  );
  const wanted = fetchedAttributes(type, view, asked.propertyNames);
  const propertyNames = wanted && spoilsCount(filter, wanted, type, frame) ? undefined : wanted;
  const limited = { ...asked, filter, propertyNames };
  // The proxy cannot take the bounds out of a format that it does not read, such as DXF.
  const needsTrueBounds = frame.format.kind === 'plain' && mayBoundHiddenRows({ asked, limited });
  return {
    asked,
    limited: needsTrueBounds ? { ...limited, filter: withTrueBounds(filter, type) } : limited,
    views: [asked.propertyNames && !propertyNames ? { ...view, keeps: new Set(asked.propertyNames) } : view],
    leftToProxy: leftToProxy(type, view, propertyNames),
  };
}

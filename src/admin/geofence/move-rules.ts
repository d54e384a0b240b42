import type { AnyContent, RuleKind } from '../../documents/rules/model.js';
import type { Placed, Store } from '../../store/model.js';
import { HttpError } from '../http/errors.js';
import { integerParameter } from '../http/query.js';
import type { Call } from '../http/route.js';

/** Carries out `move?targetPriority=5&rulesIds=7,9`. */
export async function moveRules<Content extends AnyContent>(
  store: Store,
  kind: RuleKind<Content>,
  { query, actor }: Call,
): Promise<Placed<Content>[]> {
  const target = query.integer('targetPriority');
  const ids = query.all('rulesIds').flatMap((list) => list.split(',').filter((id) => id.trim()));
  if (target === undefined) throw new HttpError(400, 'targetPriority is missing');
  if (ids.length === 0) throw new HttpError(400, 'rulesIds is missing');
  const unique = new Set(ids.map((id) => integerParameter('rulesIds', id)));
  return store.write(actor, (tx) => kind.editorIn(tx).move([...unique], target));
}

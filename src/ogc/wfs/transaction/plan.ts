import { limits } from '../../../limits.js';
import type { OgcContext, OgcRequest, SingleRequestPlan } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { wfsAction } from '../names.js';
import { bindEdit } from './bind.js';
import { requireEditable, type EditableType } from './editable.js';
import { transactionRequest } from './encode.js';
import type { BoundEdit, Edit, TransactionRequest } from './model.js';
import { parseTransaction } from './parse.js';
import { verifyEdits } from './verify.js';

export interface TransactionPlan extends SingleRequestPlan {
  readonly request: TransactionRequest;
  readonly edits: readonly BoundEdit[];
}

export const action = wfsAction('Transaction');

/** However a type is spelt, its edits share one object. */
async function resolveTypes(edits: readonly Edit[], context: OgcContext): Promise<[Edit, EditableType][]> {
  const bySpelling = new Map<string, EditableType>();
  const typed: [Edit, EditableType][] = [];
  for (const edit of edits) {
    const spelling = JSON.stringify(edit.typeName);
    let type = bySpelling.get(spelling);
    if (!type) {
      if (bySpelling.size >= limits.layers) {
        throw new Refusal(
          'TOO_LARGE',
          `The request names more feature types than the limit of ${limits.layers}`,
        );
      }
      const found = await requireEditable(edit.typeName, action, context);
      type = [...bySpelling.values()].find(({ layer }) => layer === found.layer) ?? found;
      bySpelling.set(spelling, type);
    }
    typed.push([edit, type]);
  }
  return typed;
}

/** Every action is checked here, so one that is refused refuses them all before anything is sent. */
export async function planTransaction(ogcRequest: OgcRequest, context: OgcContext): Promise<TransactionPlan> {
  const request = parseTransaction(ogcRequest);
  const typed = await resolveTypes(request.edits, context);
  // Before the data is looked at, since a refusal can tell of it.
  context.access.requireService(action);
  const bound = typed.map(([edit, type]) => bindEdit(edit, type, request.version));

  const verified = new Map<EditableType, BoundEdit[]>();
  for (const type of new Set(bound.map((edit) => edit.type))) {
    const own = bound.filter((edit) => edit.type === type);
    verified.set(type, (await verifyEdits(own, type, request.version === '2.0.0', context)).reverse());
  }
  const edits = bound.flatMap(({ type }) => verified.get(type)?.pop() ?? []);
  return { requests: [transactionRequest(request, edits, context)], steps: [], request, edits };
}

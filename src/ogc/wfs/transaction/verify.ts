import { allOf, idFilter } from '../../../filter/build.js';
import { assume } from '../../../filter/evaluate/assume.js';
import type { Filter } from '../../../filter/model.js';
import { attributesOf, nodesOf } from '../../../filter/walk.js';
import { pathsOf } from '../../../geometry/shapes/positions.js';
import { limits } from '../../../limits.js';
import { addTo } from '../../../util/maps.js';
import type { OgcContext } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import { refusedEdit, surroundingsOf, valuesOf } from './check.js';
import type { EditableType } from './editable.js';
import type { Assignment, BoundEdit } from './model.js';
import { tooManyFeatures } from './parse.js';
import { readIds } from './rows.js';

/** Past this many vertices in all, an area is asked about once, and not repeated in each action. */
const mostRepeatedVertices = 200_000;

/**
 * Checks the edits of one type against its data, in their order, and changes nothing. The guards go upstream
 * with each update too, so a row that changes after this look is left alone, and never wrongly updated.
 * @param listsRows Whether the answer has to list the rows that an update reaches.
 * @throws Refusal
 */
export async function verifyEdits(
  edits: readonly BoundEdit[],
  type: EditableType,
  listsRows: boolean,
  context: OgcContext,
): Promise<BoundEdit[]> {
  const guarded = new Set(
    edits.flatMap(({ guards }) => guards.flatMap(({ filter }) => [...attributesOf(filter)])),
  );
  const earlier = new EarlierChanges();
  const verified: BoundEdit[] = [];
  for (const edit of await withAreaSettled(edits, type, context)) {
    const { kind, filter, guards } = edit;
    const relevant = edit.assignments.filter(({ attribute }) => guarded.has(attribute.name));
    const needsRows = kind === 'Replace' || (kind === 'Update' && guards.length + relevant.length > 0);
    if (!needsRows && !(kind === 'Update' && listsRows)) {
      verified.push(edit);
      continue;
    }
    const rows = await readIds([{ type, filter }], context);
    if (needsRows && rows.length > limits.editedFeatures) throw tooManyFeatures();
    if (kind === 'Replace' && rows.length !== 1) {
      throw invalidParameter(
        'Filter',
        `a Replace needs exactly one feature that you may edit, and found ${rows.length}`,
      );
    }
    for (const [changes, ids] of earlier.groupsOf(rows)) await checkGuards(edit, ids, changes, context);
    earlier.record(rows, relevant);
    verified.push({ ...edit, rows, filter: kind === 'Replace' ? allOf(filter, idFilter(rows)) : filter });
  }
  return verified;
}

/** What the actions so far will have assigned to each row. Rows with the same history share one list. */
class EarlierChanges {
  private readonly none: readonly Assignment[] = [];
  private readonly byRow = new Map<string, readonly Assignment[]>();

  groupsOf(rows: readonly string[]): Map<readonly Assignment[], string[]> {
    const groups = new Map<readonly Assignment[], string[]>();
    for (const id of rows) addTo(groups, this.byRow.get(id) ?? this.none, id);
    return groups;
  }

  record(rows: readonly string[], assignments: readonly Assignment[]): void {
    if (assignments.length === 0) return;
    for (const [changes, ids] of this.groupsOf(rows)) {
      const latest = [
        ...new Map([...changes, ...assignments].map((one) => [one.attribute.name, one])).values(),
      ];
      for (const id of ids) this.byRow.set(id, latest);
    }
  }
}

async function checkGuards(
  { type, guards }: BoundEdit,
  ids: readonly string[],
  changes: readonly Assignment[],
  context: OgcContext,
): Promise<void> {
  const assumption = { ...surroundingsOf(type), values: valuesOf(changes), mayRead: () => true };
  // Counts the rows that pass, because under NOT a database would overlook those with nulls.
  const holdsForAll = async (guard: Filter): Promise<boolean> => {
    const rest = assume(guard, assumption);
    if (rest.kind === 'include') return true;
    return (await readIds([{ type, filter: allOf(idFilter(ids), rest) }], context)).length >= ids.length;
  };
  if (guards.length > 1 && (await holdsForAll(allOf(guards.map(({ filter }) => filter))))) return;
  for (const { filter, reason } of guards) if (!(await holdsForAll(filter))) throw refusedEdit(reason);
}

/** A desktop client sends one action for each feature, and a fine outline in each would come to gigabytes. */
async function withAreaSettled(
  edits: readonly BoundEdit[],
  type: EditableType,
  context: OgcContext,
): Promise<readonly BoundEdit[]> {
  const lists = edits.flatMap(({ asked }) => (asked.kind === 'id' ? [asked.ids] : []));
  const outlines = nodesOf(type.byArea).flatMap((node) =>
    node.kind === 'geometry' ? pathsOf(node.geometry) : [],
  );
  const vertices = outlines.reduce((sum, path) => sum + path.length, 0);
  if ((lists.length - 1) * vertices <= mostRepeatedVertices) return edits;

  const found = await readIds([{ type, filter: allOf(type.byArea, idFilter(lists.flat())) }], context);
  if (found.length > limits.editedFeatures) throw tooManyFeatures();
  const inArea = new Set(found);
  const isInArea = (id: string): boolean => inArea.has(id) || inArea.has(`${type.layer.name}.${id}`);
  return edits.map((edit) =>
    edit.asked.kind === 'id'
      ? { ...edit, filter: allOf(type.byRule, idFilter(edit.asked.ids.filter(isInArea))) }
      : edit,
  );
}

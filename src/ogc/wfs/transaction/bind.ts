import { resolveAttribute } from '../../../filter/bind.js';
import { InputError } from '../../../text/input-error.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { defaultAxisOrder, type WfsVersion } from '../version.js';
import { checkInsert, checkUpdate, readOnlyAttribute, refusedEdit, staysUnchanged } from './check.js';
import { bindClientFilter, editableRows, type EditableType } from './editable.js';
import type { Assignment, BoundEdit, Edit } from './model.js';
import { readAssignment, type ValueFrame } from './values.js';

/**
 * Puts an edit under the caller's limits, as far as that takes no look at the data.
 * @throws Refusal
 */
export function bindEdit(edit: Edit, type: EditableType, version: WfsVersion): BoundEdit {
  const { kind, handle, id } = edit;
  const asked = bindClientFilter(edit.filter, type, version);
  const given = readAssignments(edit, type, version);
  const assignments = given.filter(({ attribute }) => type.writable(attribute.name));
  const readOnly = given.filter(({ attribute }) => !type.writable(attribute.name));
  const bound = { kind, handle, id, type, asked, filter: editableRows(asked, type), assignments, guards: [] };
  if (kind === 'Delete') return bound;

  if (kind === 'Insert') {
    const forbidden = readOnly.find(({ sent }) => sent !== null && sent !== '');
    if (forbidden) throw refusedEdit(readOnlyAttribute(forbidden));
    // A clash with the id of a hidden row would tell that it exists.
    if (id !== undefined && type.hidesRows) {
      throw refusedEdit('idgen="UseExisting" is not allowed while your rows are limited');
    }
    checkInsert(assignments, type, id);
    return bound;
  }

  // A Replace goes upstream as an Update, so that it leaves hidden and read-only attributes alone.
  const changes = kind === 'Replace' ? [...assignments, ...clearOmitted(given, type)] : assignments;
  if (changes.length === 0 && readOnly[0]) throw refusedEdit(readOnlyAttribute(readOnly[0]));
  return {
    ...bound,
    assignments: changes,
    guards: [...readOnly.map(staysUnchanged), ...checkUpdate(changes, type)],
  };
}

function readAssignments(
  { kind, properties, srsName }: Edit,
  type: EditableType,
  version: WfsVersion,
): Assignment[] {
  const frame: ValueFrame = {
    srid: type.detail.srid,
    srsName,
    // As in GeoServer, a whole feature has x first in every version.
    axisOrder: kind === 'Update' ? defaultAxisOrder(version) : 'xy',
    keepsEmptyText: kind === 'Insert',
  };
  const assignments = new Map<string, Assignment>();
  for (const { name, holder, standard } of properties) {
    const attribute = resolveAttribute(name, type);
    if (!attribute && standard) continue;
    if (!attribute) {
      throw new Refusal('PARAMETER_INVALID', `No such property: ${name}`, { locator: 'Property' });
    }
    if (assignments.has(attribute.name)) throw invalidParameter('Property', `${name} is given twice`);
    try {
      assignments.set(attribute.name, readAssignment(attribute, holder, frame));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `Invalid value for property ${attribute.name}: ${error.message}`;
      throw new Refusal('PARAMETER_INVALID', message, {
        ogcCode: 'InvalidValue',
        locator: attribute.name,
        cause: error,
      });
    }
  }
  return [...assignments.values()];
}

/** No feature in GML can hold an attribute whose name has a space, so leaving that out means nothing. */
function clearOmitted(given: readonly Assignment[], { detail, writable }: EditableType): Assignment[] {
  const named = new Set(given.map(({ attribute }) => attribute.name));
  return detail.attributes
    .filter(({ name }) => writable(name) && !named.has(name) && !name.includes(' '))
    .map((attribute) => ({ attribute, sent: null, value: null }));
}

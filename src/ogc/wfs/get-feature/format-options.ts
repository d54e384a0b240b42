import { resolveAttribute } from '../../../filter/bind.js';
import { invalidParameter } from '../../refusal.js';
import { visibleSchemaOf } from '../names.js';
import type { BoundQuery } from '../query/model.js';

const namedSeparators = new Map([
  ['comma', ','],
  ['semicolon', ';'],
  ['space', ' '],
  ['tab', '\t'],
]);

/** Each option that is passed on, and the values that it may take. The others are dropped. */
const allowedOptions = new Map([
  // eslint-disable-next-line no-control-regex
  ['filename', /^[^\x00-\x1f\\/:;"]{1,200}$/],
  ['charset', /^[\w.-]{1,40}$/],
  ['prjfileformat', /^\w{1,20}$/],
  ['csvseparator', /^(?:comma|semicolon|space|tab|[,|^~!#*_-])$/i],
  ['id_policy', /^[^\\;:]{1,200}$/],
]);

/** The `format_options` that are safe to send. */
export function bindFormatOptions(
  options: ReadonlyMap<string, string>,
  queries: readonly BoundQuery[],
): Map<string, string> {
  const bound = new Map<string, string>();
  for (const [name, value] of options) {
    const pattern = allowedOptions.get(name);
    if (!pattern) continue;
    if (!pattern.test(value)) throw invalidParameter('format_options', `${name} cannot be ${value}`);
    if (name === 'id_policy') bound.set(name, bindIdPolicy(value, queries));
    else bound.set(name, name === 'csvseparator' ? value.toLowerCase() : value);
  }
  return bound;
}

export function printFormatOptions(options: ReadonlyMap<string, string>): string | undefined {
  return [...options].map(([name, value]) => `${name}:${value}`).join(';') || undefined;
}

export function csvSeparatorOf(options: ReadonlyMap<string, string>): string {
  const value = options.get('csvseparator') ?? ',';
  return namedSeparators.get(value) ?? value;
}

/** The option moves an attribute into the GeoJSON id, where no view would strip it. */
function bindIdPolicy(value: string, queries: readonly BoundQuery[]): string {
  if (value === 'true' || value === 'false') return value;
  const isPlain = queries
    .flatMap(({ asked }) => asked.types)
    .map((type) => resolveAttribute(value, visibleSchemaOf(type)))
    .every((found) => found?.name === value && found.type !== 'geometry');
  if (!isPlain) throw invalidParameter('format_options', `Illegal property name: ${value}`);
  return value;
}

import type { Option, Options } from '../ui/combobox.js';
import { get } from './client.js';
import type { CatalogEntry, Listing, ShownInstance, ShownUser } from './types.js';

const limit = 50;

/** For a list that is at hand. */
export function among<O extends Option>(all: readonly O[]): Options<O> {
  return (text) => {
    const wanted = text.trim().toLowerCase();
    return all.filter(({ value, label = value }) => label.toLowerCase().includes(wanted)).slice(0, 200);
  };
}

export function named(names: readonly string[]): Options {
  return among(names.map((value) => ({ value })));
}

export function layerOption(entry: CatalogEntry): Option & { entry: CatalogEntry } {
  return { value: entry.qualifiedName, note: entry.kind === 'group' ? 'layer group' : undefined, entry };
}

export async function userOptions(filter: string): Promise<Option[]> {
  const { items } = await get<Listing<ShownUser>>('users', { filter, limit });
  return items.map(({ name, groups, admin }) => ({
    value: name,
    note: admin ? 'administrator' : groups.join(', '),
  }));
}

export async function groupOptions(filter: string): Promise<Option[]> {
  const { items } = await get<Listing<{ name: string }>>('groups', { filter, limit });
  return items.map(({ name }) => ({ value: name }));
}

export async function roleOptions(filter: string): Promise<Option[]> {
  const { items } = await get<Listing<string>>('roles', { filter, limit });
  return items.map((value) => ({ value }));
}

const implicitRoles = among([
  { value: 'ROLE_AUTHENTICATED', note: 'anyone logged in' },
  { value: 'ROLE_ANONYMOUS', note: 'anyone not logged in' },
]);

/** All that a rule can name as its group. */
export async function ruleRoleOptions(filter: string): Promise<Option[]> {
  return [...(await roleOptions(filter)), ...(await implicitRoles(filter))];
}

export async function instanceOptions(filter: string): Promise<Option[]> {
  const { items } = await get<Listing<ShownInstance>>('instances', { filter, limit });
  return items.map(({ name, description }) => ({ value: name, note: description }));
}

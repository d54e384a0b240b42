import { z } from 'zod';
import { principalOf } from '../identity/principal.js';
import { parseAddress } from '../policy/address.js';
import { dayOf, isDay } from '../policy/day.js';
import type { Caller } from '../policy/model.js';
import type { Directory } from '../store/model.js';

/** Forms and scripts send `null` or nothing for a field that they leave out. */
export const optionalText = z
  .string()
  .nullish()
  .transform((text) => text || undefined);

/** Whom a question is about. */
export const callerQuery = z.strictObject({
  user: optionalText.describe('Absent for an anonymous caller'),
  roles: z.array(z.string()).max(1000).nullish().describe("The complete list; without it, the stored user's"),
  instance: optionalText.describe('The configured instance, unless given'),
  ip: optionalText.refine((ip) => !ip || parseAddress(ip), 'expected an IPv4 or IPv6 address'),
  date: optionalText
    .refine((date) => !date || isDay(date), 'expected a date in the form yyyy-MM-dd')
    .describe('Today in UTC, unless given'),
});

export type CallerQuery = Partial<z.output<typeof callerQuery>>;

export function callerOf(query: CallerQuery, directory: Directory, instance: string): Caller {
  const { user, roles } = query.roles
    ? { user: query.user, roles: query.roles }
    : stored(query.user, directory);
  return {
    user,
    roles,
    instance: query.instance ?? instance,
    ip: query.ip,
    date: query.date ?? dayOf(new Date()),
  };
}

function stored(name: string | undefined, directory: Directory): Pick<Caller, 'user' | 'roles'> {
  const user = name === undefined ? undefined : directory.users.byName(name);
  return user ? principalOf(directory, user) : { user: name, roles: [] };
}

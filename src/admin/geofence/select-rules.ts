import type { AnyContent, RuleKind } from '../../documents/rules/model.js';
import { parseAddress, parseNetwork } from '../../policy/address.js';
import { isDay } from '../../policy/day.js';
import type { RuleMatch } from '../../policy/model.js';
import type { Directory, Entity, Placed, Snapshot, Table } from '../../store/model.js';
import { pace } from '../../util/pace.js';
import { HttpError } from '../http/errors.js';
import { refuseParameter, type Query } from '../http/query.js';

type Dialect = 'standalone' | 'embedded';

type Test = (rule: RuleMatch) => boolean;

/** One filter of a query: the rules that fit its value, and those that leave the field open. */
interface Criterion {
  readonly fits?: Test;
  readonly isOpen: Test;
  /** The `*Any` parameter. */
  readonly any: boolean | undefined;
}

export function findRule<Content extends AnyContent>(
  snapshot: Snapshot,
  kind: RuleKind<Content>,
  id: number,
): Placed<Content> {
  const rule = kind.listIn(snapshot.policy).get(id);
  if (!rule) throw new HttpError(404, `There is no ${kind.noun} with the id ${id}`);
  return rule;
}

/** The rules that pass the query's filters, by priority. */
export async function selectRules<Content extends AnyContent>(
  snapshot: Snapshot,
  kind: RuleKind<Content>,
  query: Query,
  dialect: Dialect,
): Promise<Placed<Content>[]> {
  const tests = criteriaOf(query, snapshot).flatMap((criterion) => testOf(criterion, dialect) ?? []);
  const selected: Placed<Content>[] = [];
  let count = 0;
  for (const rule of kind.listIn(snapshot.policy)) {
    if (tests.every((test) => test(rule))) selected.push(rule);
    if (++count % 1024 === 0) await pace();
  }
  return selected;
}

/** The dialects differ in whether open rules come along when `*Any` is not given. */
function testOf({ fits, isOpen, any }: Criterion, dialect: Dialect): Test | undefined {
  if (fits) {
    const includesOpen = any ?? dialect === 'embedded';
    return (rule) => (isOpen(rule) ? includesOpen : fits(rule));
  }
  if (any) return isOpen;
  return any === false && dialect === 'embedded' ? (rule) => !isOpen(rule) : undefined;
}

function criteriaOf(query: Query, { users, groups, instances }: Directory): Criterion[] {
  const named = (field: keyof RuleMatch): Criterion =>
    byText(field, query.text(field), query.boolean(`${field}Any`));
  return [
    byEntity('userName', users, query, ['user']),
    byEntity('roleName', groups, query, ['group', 'role']),
    byEntity('instance', instances, query, ['instance']),
    byAddress(query.text('ipAddress'), query.boolean('ipAddressAny', 'ipAny')),
    byDate(query.text('date'), query.boolean('dateAny')),
    ...(['service', 'request', 'subfield', 'workspace', 'layer'] as const).map(named),
  ];
}

function byText(field: keyof RuleMatch, value: string | undefined, any: boolean | undefined): Criterion {
  const isOpen: Test = (rule) => rule[field] === undefined;
  if (value === undefined) return { isOpen, any };
  if (value === '*') return { isOpen, any: true };
  const upper = value.toUpperCase();
  const ignoresCase = field === 'service' || field === 'request' || field === 'subfield';
  return {
    fits: (rule) => (ignoresCase ? rule[field]?.toUpperCase() === upper : rule[field] === value),
    isOpen,
    any,
  };
}

function byEntity(
  field: keyof RuleMatch,
  table: Table<Entity>,
  query: Query,
  stems: readonly [string, ...string[]],
): Criterion {
  const [stem] = stems;
  const name = query.text(...stems.map((each) => `${each}Name`));
  const any = query.boolean(...stems.map((each) => `${each}Any`));
  const id = query.integer(`${stem}Id`);
  if (id === undefined) return byText(field, name, any);
  if (name !== undefined) throw new HttpError(400, `Give ${stem}Id or ${stem}Name, not both`);
  // No rule holds an empty name, so an unknown id fits none.
  return byText(field, table.byId(id)?.name ?? '', any);
}

function byAddress(text: string | undefined, any: boolean | undefined): Criterion {
  const isOpen: Test = (rule) => rule.addressRange === undefined;
  if (text === undefined) return { isOpen, any };
  const address = parseAddress(text);
  // As in a decision, a malformed address fits no rule at all.
  if (!address) return { fits: () => false, isOpen, any: false };
  const fits: Test = ({ addressRange = '' }) => {
    const network = parseNetwork(addressRange);
    return network !== undefined && address.startsWith(network);
  };
  return { fits, isOpen, any };
}

function byDate(day: string | undefined, any: boolean | undefined): Criterion {
  const isOpen: Test = (rule) => rule.validAfter === undefined && rule.validBefore === undefined;
  if (day === undefined) return { isOpen, any };
  if (!isDay(day)) refuseParameter('date', 'a day as yyyy-MM-dd', day);
  const fits: Test = ({ validAfter, validBefore }) =>
    (validAfter === undefined || validAfter < day) && (validBefore === undefined || day < validBefore);
  return { fits, isOpen, any };
}

import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { AdminRule, AdminRuleContent, Rule, RuleContent } from '../../policy/model.js';
import type { Policy } from '../../policy/policy.js';
import type { RuleList } from '../../policy/rules/rule-list.js';
import type { Placed, RuleEditor, Store, Transaction } from '../../store/model.js';
import { versionOf } from '../../store/version.js';
import { HttpError } from '../http/errors.js';
import { requireFresh } from './fresh.js';
import { limitsOfRule } from './limit-kinds.js';
import { apiRoute } from './route.js';
import { searchRules } from './rule-search.js';
import { idParams as params, ifVersion, staleError, windowQuery } from './shapes/paging.js';
import {
  adminRuleContent,
  adminRuleRow,
  place,
  ruleContent,
  ruleRow,
  stored,
  type Place,
} from './shapes/rules.js';

interface RuleKind<Content, Stored extends Rule | AdminRule> {
  readonly path: string;
  readonly noun: string;
  readonly content: z.ZodType<Content>;
  readonly shown: z.ZodObject;
  readonly row: z.ZodType;
  readonly rowOf: (rule: Stored) => object;
  readonly listIn: (policy: Policy) => RuleList<Stored>;
  readonly editorIn: (tx: Transaction) => RuleEditor<Content>;
}

const dataRules: RuleKind<RuleContent, Rule> = {
  path: '/rules',
  noun: 'rule',
  content: ruleContent,
  shown: ruleContent.extend(stored),
  row: ruleRow,
  rowOf(rule) {
    const { limits, layerDetails, ...row } = show(rule);
    return { ...row, limitedBy: limitsOfRule(rule) };
  },
  listIn: (policy) => policy.rules,
  editorIn: (tx) => tx.rules,
};

const adminRules: RuleKind<AdminRuleContent, AdminRule> = {
  path: '/admin-rules',
  noun: 'admin rule',
  content: adminRuleContent,
  shown: adminRuleRow,
  row: adminRuleRow,
  rowOf: show,
  listIn: (policy) => policy.adminRules,
  editorIn: (tx) => tx.adminRules,
};

const absent = { 404: 'There is no such rule' };
const duplicate = { 409: 'Another rule matches the same requests' };

export function ruleRoutes(app: FastifyInstance, store: Store): void {
  readRoutes(app, store, dataRules);
  writeRoutes(app, store, dataRules);
  readRoutes(app, store, adminRules);
  writeRoutes(app, store, adminRules);
}

function show<R extends Placed<object>>(rule: R): R & { version: string } {
  return { ...rule, version: versionOf(rule) };
}

function readRoutes<Content, Stored extends Rule | AdminRule>(
  app: FastifyInstance,
  store: Store,
  { path, noun, shown, row, rowOf, listIn }: RuleKind<Content, Stored>,
): void {
  apiRoute(app, {
    method: 'GET',
    path,
    summary: `List a window of the ${noun}s, in priority order`,
    description: 'In the filter, `#12` stands for the rule with that id.',
    query: windowQuery.extend({ filter: z.string().max(12_000).default('') }),
    response: z.object({ revision: z.int(), total: z.int(), matched: z.int(), items: z.array(row) }),
    async handle({ query: { filter, offset, limit } }) {
      const { policy, revision } = store.snapshot;
      const rules = listIn(policy);
      const ids = filter.trim() ? await searchRules(rules, filter) : undefined;
      const window = ids
        ? ids.slice(offset, offset + limit).flatMap((id) => rules.get(id) ?? [])
        : rules.slice(offset, offset + limit);
      return { revision, total: rules.size, matched: ids?.length ?? rules.size, items: window.map(rowOf) };
    },
  });

  apiRoute(app, {
    method: 'GET',
    path: `${path}/:id`,
    summary: `Read one ${noun} whole, with its version`,
    params,
    response: shown.extend({ index: z.int().describe('How many rules come before it') }),
    errors: absent,
    handle({ params: { id } }) {
      const rules = listIn(store.snapshot.policy);
      const rule = rules.get(id);
      if (!rule) throw new HttpError(404, `There is no ${noun} ${id}`);
      return { ...show(rule), index: rules.countBelow(rule.priority) };
    },
  });
}

function writeRoutes<Content extends object, Stored extends Rule | AdminRule>(
  app: FastifyInstance,
  store: Store,
  { path, noun, content, shown, editorIn }: RuleKind<Content, Stored>,
): void {
  const edit = <T>(actor: string, change: (rules: RuleEditor<Content>) => Promise<T>): Promise<T> =>
    store.write(actor, (tx) => change(editorIn(tx)));

  apiRoute(app, {
    method: 'POST',
    path,
    summary: `Add one ${noun}`,
    body: z.strictObject({ rule: content, place: place.default('last') }),
    status: 201,
    response: shown,
    errors: { ...absent, ...duplicate },
    handle: ({ body, actor }) =>
      edit(actor, async (rules) =>
        show(await rules.insert(body.rule, { kind: 'fixedPriority', value: priorityAt(rules, body.place) })),
      ),
  });

  apiRoute(app, {
    method: 'PUT',
    path: `${path}/:id`,
    summary: `Replace one ${noun}`,
    params,
    body: z.strictObject({ rule: content, ifVersion, place: place.optional() }),
    response: shown,
    errors: { ...absent, ...duplicate, ...staleError },
    handle: ({ params: { id }, body, actor }) =>
      edit(actor, async (rules) => {
        requireFresh(`Rule ${id}`, versionOf(rules.get(id)), body.ifVersion);
        const priority = body.place && priorityAt(rules, body.place);
        return show(await rules.update(id, body.rule, { priority }));
      }),
  });

  apiRoute(app, {
    method: 'POST',
    path: `${path}/:id/move`,
    summary: `Move one ${noun}`,
    params,
    body: z.strictObject({ place }),
    status: 204,
    errors: absent,
    handle: ({ params: { id }, body, actor }) =>
      edit(actor, async (rules) => {
        const priority = priorityAt(rules, body.place);
        if (priority !== rules.get(id).priority) await rules.move([id], priority);
      }),
  });

  apiRoute(app, {
    method: 'DELETE',
    path: `${path}/:id`,
    summary: `Delete one ${noun}`,
    params,
    query: z.strictObject({ ifVersion }),
    status: 204,
    errors: { ...absent, ...staleError },
    handle: ({ params: { id }, query, actor }) =>
      edit(actor, (rules) => {
        requireFresh(`Rule ${id}`, versionOf(rules.get(id)), query.ifVersion);
        return rules.delete(id);
      }),
  });
}

/** Whoever holds that priority shifts down. */
function priorityAt<Content>(rules: RuleEditor<Content>, where: Place): number {
  if (where === 'first') return rules.list()[0]?.priority ?? 1;
  if (where === 'last') return (rules.list().at(-1)?.priority ?? 0) + 1;
  if ('priority' in where) return where.priority;
  return 'before' in where ? rules.get(where.before).priority : rules.get(where.after).priority + 1;
}

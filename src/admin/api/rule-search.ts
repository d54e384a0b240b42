import type { AdminRule, Rule } from '../../policy/model.js';
import type { RuleList } from '../../policy/rules/rule-list.js';
import { pace } from '../../util/pace.js';
import { holdsAll, wordsOf } from './search.js';

type AnyRule = Omit<Rule, 'access' | 'id' | 'priority'> & { readonly access: string };

/** Scrolling asks for one search again and again, so each list remembers its last. */
const lastSearches = new WeakMap<object, { filter: string; ids: Promise<number[]> }>();

/** The ids of the rules that fit a filter, in priority order. `#12` stands for the rule with that id. */
export function searchRules<R extends Rule | AdminRule>(
  rules: RuleList<R>,
  filter: string,
): Promise<number[]> {
  let search = lastSearches.get(rules);
  if (search?.filter !== filter) {
    lastSearches.set(rules, (search = { filter, ids: scan(rules.entries(), filter) }));
  }
  return search.ids;
}

async function scan(entries: Iterable<{ id: number; rule: AnyRule }>, filter: string): Promise<number[]> {
  const isId = (word: string): boolean => /^#\d+$/.test(word);
  const wanted = new Set(wordsOf(filter).flatMap((word) => (isId(word) ? [Number(word.slice(1))] : [])));
  const words = wordsOf(filter).filter((word) => !isId(word));
  const ids: number[] = [];
  let seen = 0;
  for (const { id, rule } of entries) {
    if ((wanted.size === 0 || wanted.has(id)) && holdsAll(textsOf(rule), words)) ids.push(id);
    if (++seen % 256 === 0) await pace();
  }
  return ids;
}

function textsOf(rule: AnyRule): (string | undefined)[] {
  return [
    rule.access,
    rule.userName,
    rule.roleName,
    rule.instance,
    rule.addressRange,
    rule.validAfter,
    rule.validBefore,
    rule.service,
    rule.request,
    rule.subfield,
    `${rule.workspace ?? '*'}:${rule.layer ?? '*'}`,
    rule.layerDetails?.cqlFilterRead,
    rule.layerDetails?.cqlFilterWrite,
  ];
}

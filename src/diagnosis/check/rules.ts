import type { Rule } from '../../policy/model.js';
import type { Pattern } from '../../policy/rules/pattern.js';
import type { Entry, RuleList } from '../../policy/rules/rule-list.js';
import { administratorRole, anonymousRole } from '../../policy/subject.js';
import { parseTerms } from '../../policy/terms.js';
import { pace } from '../../util/pace.js';
import type { Findings } from './findings.js';
import { Shadows } from './shadows.js';
import { WaitingLimits } from './waiting-limits.js';

const dayMs = 24 * 60 * 60 * 1000;

/** Finds the rules that do nothing, or not what they seem to, in one pass down the list. */
export async function checkRules(rules: RuleList<Rule>, today: string, findings: Findings): Promise<void> {
  const shadows = new Shadows();
  const limits = new WaitingLimits();
  for (const entry of rules.entries()) {
    limits.expect(entry);
    await pace();
  }
  for (const entry of rules.entries()) {
    if (takesPart(entry, shadows, today, findings)) {
      shadows.add(entry);
      limits.pass(entry);
    }
    await pace();
  }
  for (const id of limits.ids) {
    const message = `Rule ${id} is a LIMIT with no ALLOW after it for the same requests, and a LIMIT alone grants nothing`;
    findings.add('warning', 'limit-without-allow', message, [id]);
  }
}

/** Reports why a rule does not. */
function takesPart(entry: Entry<Rule>, shadows: Shadows, today: string, findings: Findings): boolean {
  const { id, rule, pattern } = entry;
  const { fault } = parseTerms(entry);
  if (fault) {
    findings.add('error', 'rule-unreadable', `${fault}. It denies whatever it matches`, [id]);
    return false;
  }
  const reason = whyItNeverMatches(pattern, today);
  if (reason) {
    findings.add('warning', 'rule-never-matches', `Rule ${id} cannot match: ${reason}`, [id]);
    return false;
  }
  const covers = shadows.covering(pattern);
  if (covers.length === 0) return true;
  const names = covers.map((cover) => `rule ${cover.id} (${cover.rule.access})`).join(' and ');
  const message = `Rule ${id} (${rule.access}) is never reached: all that it matches is decided earlier, by ${names}`;
  findings.add('warning', 'rule-shadowed', message, [id, ...covers.map((cover) => cover.id)]);
  return false;
}

function whyItNeverMatches(
  { userName, roleName, validAfter, validBefore }: Pattern,
  today: string,
): string | undefined {
  if (roleName === administratorRole) return 'no rule is read for an administrator';
  if (roleName === anonymousRole && userName !== undefined) return `a user never has ${anonymousRole}`;
  if (validBefore === undefined) return undefined;
  if (validAfter !== undefined && Date.parse(validBefore) - Date.parse(validAfter) <= dayMs) {
    return `no day lies between ${validAfter} and ${validBefore}, which are both excluded`;
  }
  return validBefore <= today ? `it expired on ${validBefore}` : undefined;
}

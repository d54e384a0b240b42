import type { Catalog } from '../catalog/model.js';
import { printEcql } from '../filter/ecql/print.js';
import { allowedByDefault } from '../policy/acl/grants.js';
import { mayUseService } from '../policy/acl/services.js';
import { matchRules, type MatchedRules, isGranted, type Question } from '../policy/matched-rules.js';
import { decide, unrestricted } from '../policy/decide.js';
import type { AreaCache } from '../policy/pending-area.js';
import type { Decision, Resource } from '../policy/model.js';
import type { Policy } from '../policy/policy.js';
import type { DecisionReport } from './report.js';
import { nameOf, traceOf } from './trace.js';

/** Decides as the proxy does, by both rule systems, and says why. */
export async function reportDecision(
  policy: Policy,
  question: Question,
  cache?: AreaCache,
): Promise<DecisionReport> {
  const matched = matchRules(policy, question);
  const decision = await decide(matched, policy.acl.catalogMode).workOut(cache);
  const acl = aclOf(policy, question, matched);
  const granted = decision.grant === 'ALLOW' && acl.every((answer) => answer.allowed);
  return {
    grant: granted ? 'ALLOW' : 'DENY',
    reason: reasonOf(matched, decision, acl),
    ...limitsOf(granted ? decision : unrestricted),
    revision: policy.revision,
    trace: matched.walks ? traceOf(matched.walks, policy) : [],
    related: matched.related.map((walks) => ({
      name: nameOf(walks.resource),
      trace: traceOf(walks, policy),
    })),
    acl,
  };
}

/** What a name means in the catalog. One that is not published is a layer in no group. */
export function targetOf(
  resource: Resource,
  catalog?: Catalog,
): Pick<Question, 'target' | 'workspace' | 'nesting'> {
  const { workspace, layer } = resource;
  if (layer === undefined) return { workspace };
  const published = catalog?.layers.get(nameOf(resource)) ?? catalog?.groups.get(nameOf(resource));
  if (published?.name === layer) return { target: published, nesting: catalog };
  return { target: { kind: 'layer', workspace, name: layer } };
}

type Limits = Omit<DecisionReport, 'grant' | 'reason' | 'revision' | 'trace' | 'related' | 'acl'>;

function limitsOf(decision: Decision): Limits {
  return {
    cqlFilterRead: decision.readFilter && printEcql(decision.readFilter),
    cqlFilterWrite: decision.writeFilter && printEcql(decision.writeFilter),
    area: decision.area?.geometry ?? null,
    clipArea: decision.clipArea?.geometry ?? null,
    attributes: decision.attributes && Object.fromEntries(decision.attributes),
    allowedStyles: decision.allowedStyles,
    defaultStyle: decision.defaultStyle,
    catalogMode: decision.catalogMode,
  };
}

function aclOf(
  policy: Policy,
  { subject, action }: Question,
  { read, write }: MatchedRules,
): DecisionReport['acl'] {
  const writes = /^(Transaction|LockFeature|GetFeatureWithLock)$/i.test(action.request);
  const answers = [
    ['read', read],
    ['write', writes ? write : allowedByDefault],
    ['service', mayUseService(policy.acl, subject, action)],
  ] as const;
  return answers.flatMap(([kind, { rule, allowed }]) => (rule ? [{ kind, ...rule, allowed }] : []));
}

function reasonOf(matched: MatchedRules, decision: Decision, acl: DecisionReport['acl']): string {
  const { barred, walks, related } = matched;
  if (barred === 'opaque') return 'It can be drawn only through the opaque group that holds it';
  if (barred === 'root') return "The EO group's root layer is denied";
  if (!walks) return 'An administrator is not bound by rules';
  const refusal = acl.find((answer) => !answer.allowed);
  if (refusal) {
    return `GeoServer's ${refusal.kind} rule ${refusal.resource} admits ${refusal.roles || 'no role'}`;
  }
  const rules = `${decision.ruleIds.length === 1 ? 'rule' : 'rules'} ${decision.ruleIds.join(', ')}`;
  if (decision.grant === 'ALLOW') return `Allowed by ${rules}`;
  if (decision.fault) return decision.fault;
  if (!isGranted(matched) && related.includes(walks)) {
    return `The group ${nameOf(walks.resource)} is denied`;
  }
  return decision.ruleIds.length > 0 ? `Denied by ${rules}` : 'No rule allows it';
}

import { serviceNames } from '../match.js';
import type { Acl, Action } from '../model.js';
import type { Subject } from '../subject.js';
import { type AclAnswer, allowedByDefault, answerOf, grantOf, prepared } from './grants.js';
import { sortAclRules } from './keys.js';

/** Of two rules that differ in letter case alone, the later in sorted order holds, as in GeoServer. */
const grantsOf = prepared(
  (rules) =>
    new Map(sortAclRules('services', rules).map((rule) => [rule.resource.toUpperCase(), grantOf(rule)])),
);

/** The most specific rule decides alone. A tile request must pass that of its service and that of `gwc`. */
export function mayUseService(acl: Acl, subject: Subject, action: Action): AclAnswer {
  if (acl.services.length === 0 || subject.isAdministrator) return allowedByDefault;
  const grants = grantsOf(acl.services);
  const request = action.request.toUpperCase();
  const answers = serviceNames(action)
    .flatMap((service) => grants.get(`${service}.${request}`) ?? grants.get(`${service}.*`) ?? [])
    .map((grant) => answerOf(grant, subject));
  const general = grants.get('*.*');
  return (
    answers.find((answer) => !answer.allowed) ??
    answers[0] ??
    (general ? answerOf(general, subject) : allowedByDefault)
  );
}

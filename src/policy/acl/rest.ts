import type { Acl, Caller } from '../model.js';
import { subjectOf } from '../subject.js';
import { fitsAntPattern } from './ant.js';
import { answerOf, grantOf, prepared } from './grants.js';
import { splitRestKey } from './keys.js';

/** In stored order, but `/**` last: new rules are appended, and would never be reached behind it. */
const routesOf = prepared((rules) =>
  rules
    .map((rule) => {
      const { pattern, methods } = splitRestKey(rule.resource);
      const grant = grantOf({ ...rule, roles: rule.roles.replace(/\bIS_AUTHENTICATED_ANONYMOUSLY\b/, '*') });
      return { pattern: pattern.toLowerCase(), methods, grant };
    })
    .sort((a, b) => Number(a.pattern === '/**') - Number(b.pattern === '/**')),
);

/**
 * Whether GeoServer's REST rules admit a call. The first rule that fits decides, and with none it is denied.
 * @param path Decoded, after the context and without the query, such as `/rest/workspaces.json`.
 */
export function mayCallRest(acl: Acl, caller: Caller, method: string, path: string): boolean {
  const subject = subjectOf(caller);
  if (subject.isAdministrator) return true;
  const route = routesOf(acl.rest).find(
    ({ pattern, methods }) =>
      methods.includes(method.toUpperCase()) && fitsAntPattern(pattern, path.toLowerCase()),
  );
  return route !== undefined && answerOf(route.grant, subject).allowed;
}

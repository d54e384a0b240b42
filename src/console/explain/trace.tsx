import type { VNode } from 'preact';
import { get } from '../api/client.js';
import type { DecisionReport, Listing, RoleTrace, RuleRow } from '../api/types.js';
import { AccessBadge, summaryOf } from '../rules/wording.js';
import { hrefTo } from '../state/route.js';
import { useLoad } from '../state/use-load.js';
import { classes } from '../ui/format.js';

const effects: Record<RoleTrace['rules'][number]['effect'], string> = {
  limited: 'adds its limits',
  allowed: 'decides',
  denied: 'decides',
  discarded: 'has no effect, as nothing is allowed',
  unreached: 'is not reached',
  unreadable: 'cannot be read, so it denies',
};

const shownRules = 20;

/** The rules that matched, for each of the caller's groups. */
export function Trace({ report }: { readonly report: DecisionReport }): VNode {
  const walks = [
    ...report.trace.map((walk) => ({ walk, about: '' })),
    ...report.related.flatMap(({ name, trace }) => trace.map((walk) => ({ walk, about: `, for ${name}` }))),
  ];
  const ids = new Set(walks.flatMap(({ walk }) => walk.rules.slice(0, shownRules).map(({ id }) => `#${id}`)));
  const filter = [...ids].slice(0, 1000).join(' ');
  const rows = useLoad(
    (signal) => (filter ? get<Listing<RuleRow>>('rules', { filter, limit: 1000 }, signal) : undefined),
    [filter, report.revision],
  );
  const summaries = new Map(rows.value?.items.map((rule) => [rule.id, summaryOf(rule)]));
  const refusals = report.acl.filter(({ allowed, roles }) => !allowed || roles !== '*');

  return (
    <>
      {walks.map(({ walk, about }, index) => (
        <div key={index} class="walk">
          <h3>
            {walk.role === null ? 'With no group' : `As ${walk.role}`}
            {about}
          </h3>
          <ol>
            {walk.rules.slice(0, shownRules).map(({ id, access, effect }) => (
              <li key={id} class={classes(/unreached|discarded/.test(effect) && 'idle')}>
                <AccessBadge access={access} /> <a href={hrefTo(`rules/${id}`)}>Rule {id}</a>{' '}
                {effects[effect]}
                <div class="hint">{summaries.get(id)}</div>
              </li>
            ))}
            {walk.rules.length > shownRules && (
              <li class="hint">and {walk.rules.length - shownRules} more</li>
            )}
            {walk.grant === 'DENY' && !walk.rules.some(({ effect }) => effect === 'denied') && (
              <li class="hint">{walk.reason}.</li>
            )}
          </ol>
        </div>
      ))}
      {refusals.map(({ kind, resource, roles, allowed }) => (
        <p key={kind} class="hint">
          <a href={hrefTo('acl')}>GeoServer ACL</a> <code>{resource}</code> admits {roles || 'nobody'}:{' '}
          {allowed ? 'passed' : 'refused'}.
        </p>
      ))}
    </>
  );
}

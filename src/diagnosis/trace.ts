import type { Policy } from '../policy/policy.js';
import type { Resource } from '../policy/model.js';
import { termsOf } from '../policy/terms.js';
import type { Walk, Walks } from '../policy/walk.js';
import type { RoleTrace } from './report.js';

type Effect = RoleTrace['rules'][number]['effect'];

export function traceOf({ byRole }: Walks, policy: Policy): RoleTrace[] {
  return byRole.map((walk) => {
    const end = walk.last ? walk.entries.indexOf(walk.last) : Infinity;
    const passed: Effect = walk.limit ? 'limited' : 'discarded';
    return {
      role: walk.role,
      grant: walk.limit ? 'ALLOW' : 'DENY',
      reason: reasonOf(walk),
      rules: walk.entries.map(({ id, rule }, index) => ({
        id,
        priority: policy.rules.get(id)?.priority ?? NaN,
        access: rule.access,
        effect: index === end ? endingOf(walk) : index < end ? passed : 'unreached',
      })),
    };
  });
}

export function nameOf({ workspace, layer }: Resource): string {
  return [workspace, layer].filter((part) => part !== undefined).join(':');
}

function endingOf({ last, limit }: Walk): Effect {
  if (limit) return 'allowed';
  return last && termsOf(last).fault ? 'unreadable' : 'denied';
}

function reasonOf({ last, limit, entries }: Walk): string {
  if (last) return termsOf(last).fault ?? `Rule ${last.id} ${limit ? 'allows' : 'denies'} it`;
  return entries.length > 0 ? 'Only LIMIT rules match, and they grant nothing' : 'No rule matches';
}

import type { VNode } from 'preact';
import type { AccessType, LimitKind, RuleMatch } from '../api/types.js';
import { Badge } from '../ui/notice.js';

export const limitNames: Record<LimitKind, string> = {
  area: 'area',
  clip: 'clipped area',
  filter: 'row filter',
  writeFilter: 'write filter',
  attributes: 'attributes',
  styles: 'styles',
  mode: 'catalog mode',
};

const tones = { ALLOW: 'good', DENY: 'bad', LIMIT: 'warn' } as const;

export function AccessBadge({ access }: { readonly access: AccessType }): VNode {
  return <Badge tone={tones[access]}>{access}</Badge>;
}

function joined(parts: readonly (string | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

export function whoOf({ userName, roleName }: RuleMatch): string {
  return joined([userName && `user ${userName}`, roleName]) || 'Everyone';
}

export function layersOf({ workspace, layer }: RuleMatch): string {
  if (layer === undefined) return workspace === undefined ? 'All layers' : `All of ${workspace}`;
  return workspace === undefined ? layer : `${workspace}:${layer}`;
}

export function requestsOf({ service, request, subfield }: RuleMatch): string {
  return joined([service, request, subfield]);
}

export function conditionsOf({ addressRange, validAfter, validBefore, instance }: RuleMatch): string {
  return joined([
    addressRange && `from ${addressRange}`,
    validAfter && `after ${validAfter}`,
    validBefore && `before ${validBefore}`,
    instance && `on ${instance}`,
  ]);
}

/** One line that tells a rule from the others. */
export function summaryOf(rule: RuleMatch): string {
  return joined([whoOf(rule), layersOf(rule), requestsOf(rule), conditionsOf(rule)]);
}

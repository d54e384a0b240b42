import type { Rule } from '../../policy/model.js';
import type { Pattern } from '../../policy/rules/pattern.js';
import type { Entry } from '../../policy/rules/rule-list.js';
import { anonymousRole, authenticatedRole, isImplicitRole } from '../../policy/subject.js';

type Values = readonly (string | undefined)[];

/**
 * LIMIT rules that wait for an ALLOW that can match the same request. Two rules can if they agree on
 * the fields that both set, so each LIMIT is filed once for every set of fields that ALLOW rules use.
 * Addresses and dates are taken to overlap.
 */
export class WaitingLimits {
  private readonly waiting = new Set<number>();
  private readonly byKey = new Map<string, number[]>();
  private readonly limitMasks = new Set<number>();
  private readonly allowMasks = new Set<number>();

  /** Call it for every rule before any is passed. */
  expect({ rule, pattern }: Entry<Rule>): void {
    if (rule.access === 'ALLOW') this.allowMasks.add(maskOf(valuesOf(pattern)));
  }

  /** Call it for the rules in order. */
  pass({ id, rule, pattern }: Entry<Rule>): void {
    if (rule.access === 'LIMIT') this.wait(id, valuesOf(pattern));
    else if (rule.access === 'ALLOW') this.release(valuesOf(pattern));
  }

  get ids(): Iterable<number> {
    return this.waiting;
  }

  private wait(id: number, values: Values): void {
    const mask = maskOf(values);
    this.waiting.add(id);
    this.limitMasks.add(mask);
    for (const allowMask of this.allowMasks) {
      const key = keyOf(values, mask, allowMask);
      const ids = this.byKey.get(key);
      if (ids) ids.push(id);
      else this.byKey.set(key, [id]);
    }
  }

  private release(values: Values): void {
    const mask = maskOf(values);
    for (const limitMask of this.limitMasks) {
      const key = keyOf(values, limitMask, mask);
      for (const id of this.byKey.get(key) ?? []) this.waiting.delete(id);
      this.byKey.delete(key);
    }
  }
}

function valuesOf({
  userName,
  roleName,
  instance,
  service,
  request,
  subfield,
  workspace,
  layer,
}: Pattern): Values {
  const login = roleName === anonymousRole ? anonymousRole : (userName ?? roleName) && authenticatedRole;
  // An implicit role matches in the walk of any other, and GWC stands for several services.
  const role = isImplicitRole(roleName) ? undefined : roleName;
  return [
    login,
    userName,
    role,
    instance,
    service === 'GWC' ? undefined : service,
    request,
    subfield,
    workspace,
    layer,
  ];
}

function maskOf(values: Values): number {
  return values.reduce((mask, value, at) => (value === undefined ? mask : mask | (1 << at)), 0);
}

function keyOf(values: Values, limitMask: number, allowMask: number): string {
  return JSON.stringify([limitMask, allowMask, values.filter((_, at) => limitMask & allowMask & (1 << at))]);
}

import type { Acl, AclKind, AclRule } from '../model.js';
import { RuleError } from '../rule-error.js';

/** What a stock GeoServer starts with, apart from its rules on stored queries. */
export const defaultAcl: Acl = {
  catalogMode: 'HIDE',
  layers: [
    { resource: '*.*.r', roles: '*' },
    { resource: '*.*.w', roles: '*' },
  ],
  services: [],
  rest: [
    { resource: '/**;GET', roles: 'ADMIN' },
    { resource: '/**;POST,DELETE,PUT', roles: 'ADMIN' },
  ],
};

const restMethods = ['GET', 'POST', 'PUT', 'DELETE', 'HEAD', 'OPTIONS'];

export interface AclRuleOptions {
  /** Also take what only GeoServer's files can hold: a rule on a global group, such as `tasmania.r`. */
  readonly imported?: boolean;
}

/**
 * Checks a rule and gives it the form in which it is stored and listed.
 * @throws RuleError
 */
export function parseAclRule(
  kind: AclKind,
  resource: string,
  roles: string,
  options: AclRuleOptions = {},
): AclRule {
  const fault = faultOf(kind, resource, options);
  if (fault) throw new RuleError(`rule ${resource}`, fault);
  if (kind === 'rest') return { resource: resource.trim(), roles };
  return { resource: aclKeyOf(kind, resource), roles: splitRoles(roles).join(',') };
}

/** Equal for two spellings of one rule's name. */
export function aclKeyOf(kind: AclKind, resource: string): string {
  if (kind === 'rest') {
    const { pattern, methods } = splitRestKey(resource);
    return `${pattern};${methods.toSorted().join(',')}`;
  }
  return splitDottedKey(resource)
    .map((part) => part.replaceAll('.', '\\.'))
    .join('.');
}

/** Layer and service rules list by name, `*` first. REST rules keep their order, which decides. */
export function sortAclRules(kind: AclKind, rules: readonly AclRule[]): AclRule[] {
  if (kind === 'rest') return [...rules];
  const sortKey = ({ resource }: AclRule): string =>
    splitDottedKey(resource)
      .map((part) => (part === '*' ? '' : part))
      .join('\0');
  return rules
    .map((rule) => ({ rule, key: sortKey(rule) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ rule }) => rule);
}

/** `\.` is a dot within a name. */
export function splitDottedKey(resource: string): string[] {
  return resource.split(/(?<!\\)\./).map((part) => part.trim().replaceAll('\\.', '.'));
}

/** The wire has `:` before the methods, and the specification and the file have `;`. */
export function splitRestKey(resource: string): { pattern: string; methods: string[] } {
  const at = Math.max(resource.lastIndexOf(';'), resource.lastIndexOf(':'));
  if (at < 0) return { pattern: resource.trim(), methods: [] };
  const methods = resource.slice(at + 1).split(',');
  return { pattern: resource.slice(0, at).trim(), methods: methods.map((method) => method.trim()) };
}

export function splitRoles(roles: string): string[] {
  const names = new Set(roles.split(/[\s,]+/).filter(Boolean));
  return names.has('*') ? ['*'] : [...names];
}

function faultOf(kind: AclKind, resource: string, options: AclRuleOptions): string | undefined {
  if (kind === 'rest') return restFault(resource);
  const parts = splitDottedKey(resource);
  if (parts.includes('')) return 'a part of the name is empty';
  return kind === 'layers' ? layerFault(parts, options) : serviceFault(parts);
}

function layerFault(parts: readonly string[], { imported }: AclRuleOptions): string | undefined {
  const isGroupRule = imported === true && parts.length === 2;
  if (parts.length !== 3 && !isGroupRule) return 'expected workspace.layer.mode';
  const [workspace, layer] = parts;
  const mode = parts.at(-1) ?? '';
  if (!['r', 'w', 'a'].includes(mode)) return 'the mode must be r, w or a';
  if (isGroupRule || layer === '*') return undefined;
  if (workspace === '*') return 'when the workspace is *, the layer must be * too';
  return mode === 'a' ? 'the mode a applies to whole workspaces, so the layer must be *' : undefined;
}

function serviceFault(parts: readonly string[]): string | undefined {
  if (parts.length !== 2) return 'expected service.operation';
  return parts[0] === '*' && parts[1] !== '*'
    ? 'when the service is *, the operation must be * too'
    : undefined;
}

function restFault(resource: string): string | undefined {
  const { pattern, methods } = splitRestKey(resource);
  if (pattern === '' || methods.length === 0) {
    return 'expected a path pattern and methods, such as /rest/**;GET,PUT';
  }
  const unknown = methods.find((method) => !restMethods.includes(method));
  return unknown === undefined
    ? undefined
    : `"${unknown}" is not one of the methods ${restMethods.join(', ')}`;
}

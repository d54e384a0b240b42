import { parseChoice } from '../documents/body/values.js';
import { aclKeyOf, parseAclRule, splitRestKey, splitRoles } from '../policy/acl/keys.js';
import { aclKinds, catalogModes, type AclKind, type AclRule, type CatalogMode } from '../policy/model.js';
import { InputError } from '../text/input-error.js';
import type { Bundle } from './model.js';
import { parseProperties } from './properties.js';

export type AclEntry = AclRule & { readonly line?: number };

/** One of `layers.properties`, `services.properties` and `rest.properties`. */
export function readAclProperties(text: string, fileName: string): Bundle {
  const entries = parseProperties(text).map(({ key, value, line }) => ({
    resource: key,
    roles: value.trim(),
    line,
  }));
  const kind = aclKindOf(entries, fileName);
  const isSetting = ({ resource }: AclEntry): boolean =>
    kind === 'layers' && /^(mode|filesystemSandbox)$/i.test(resource);
  const { warnings = [], ...rules } = aclBundle(
    kind,
    entries.filter((entry) => !isSetting(entry)),
  );
  const settings = entries.filter(isSetting);
  const mode = settings.findLast(({ resource }) => /^mode$/i.test(resource));
  const others = settings
    .filter((setting) => setting !== mode)
    .map(({ resource, line }) => `line ${line}: ${resource} is left out, as it has no effect here`);
  return {
    ...rules,
    catalogMode: mode && atLine(mode, () => catalogModeOf(mode.roles)),
    warnings: [...warnings, ...others],
  };
}

export function catalogModeOf(text: string): CatalogMode {
  const mode = parseChoice(text, catalogModes);
  if (!mode) throw new InputError(`The mode "${text}" is not one of ${catalogModes.join(', ')}`);
  return mode;
}

/** Goes by the shape of the first rule's name where that settles it, and else by the file's name. */
export function aclKindOf(entries: readonly AclRule[], fileName: string): AclKind {
  const first = entries[0]?.resource;
  if (first?.startsWith('/')) return 'rest';
  if (first !== undefined && /^(mode|filesystemSandbox)$|\.[rwa]$/i.test(first)) return 'layers';
  const named = aclKinds.find((kind) => fileName.toLowerCase().includes(kind));
  if (named) return named;
  if (first !== undefined && /^[\w*]+\.[\w*]+$/.test(first)) return 'services';
  throw new InputError('This is not a GeoFence backup, a rule list, a rule file or a file of ACL rules');
}

/** Checks one set of rules. Of two with one name the later counts, as in GeoServer. */
export function aclBundle(kind: AclKind, entries: readonly AclEntry[]): Bundle {
  const byKey = new Map<string, AclRule>();
  const warnings: string[] = [];
  for (const entry of entries) {
    const rule = atLine(entry, () => parseAclRule(kind, entry.resource, entry.roles, { imported: true }));
    const key = aclKeyOf(kind, rule.resource);
    if (byKey.has(key)) warnings.push(`${rule.resource} is given more than once, and only the last counts`);
    byKey.set(key, rule);
  }
  const rules = [...byKey.values()];
  return { [kind]: rules, warnings: kind === 'rest' ? [...warnings, ...restWarnings(rules)] : warnings };
}

/** Where a REST rule admits more callers here than it did in GeoServer. */
function* restWarnings(rules: readonly AclRule[]): Generator<string> {
  const covered = new Set<string>();
  for (const { resource, roles } of rules) {
    const { pattern, methods } = splitRestKey(resource);
    if (splitRoles(roles).includes('*')) yield `${resource}: * admits everyone here, and nobody in GeoServer`;
    if (pattern === '/**') for (const method of methods) covered.add(method);
    else if (methods.some((method) => covered.has(method))) {
      yield `${resource} applies here, although in GeoServer a /** rule above it hides it`;
    }
  }
}

function atLine<Value>({ line }: AclEntry, read: () => Value): Value {
  try {
    return read();
  } catch (cause) {
    if (line === undefined || !(cause instanceof InputError)) throw cause;
    throw new InputError(cause.reason, { line, column: 1 }, { cause });
  }
}

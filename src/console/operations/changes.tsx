import type { VNode } from 'preact';
import type { Acl, HistoryEntry, Rule } from '../api/types.js';

type State = HistoryEntry['after'];

const shownLength = 160;

const labels = new Map(
  Object.entries({
    priority: 'Priority',
    access: 'Access',
    userName: 'User',
    roleName: 'Group',
    instance: 'Instance',
    addressRange: 'Address range',
    validAfter: 'Valid after',
    validBefore: 'Valid before',
    service: 'Service',
    request: 'Request',
    subfield: 'Process',
    workspace: 'Workspace',
    layer: 'Layer',
    allowedArea: 'Area',
    spatialFilterType: 'At the edge',
    catalogMode: 'Catalog mode',
    layerType: 'Layer type',
    defaultStyle: 'Default style',
    allowedStyles: 'Allowed styles',
    cqlFilterRead: 'Read filter',
    cqlFilterWrite: 'Write filter',
  }),
);

function valuesOfAcl({ catalogMode, layers, services, rest }: Acl): [string, string][] {
  const rules = [...layers, ...services, ...rest].map(({ resource, roles }): [string, string] => [
    resource,
    roles,
  ]);
  return [['Catalog mode', catalogMode], ...rules];
}

function valuesOfRule({ limits, layerDetails = {}, ...match }: Omit<Rule, 'access'>): [string, string][] {
  const { attributes = [], ...details } = layerDetails;
  const labelled = (part: object, suffix = ''): [string, string][] =>
    Object.entries(part).flatMap(([name, value]) =>
      labels.has(name) ? [[`${labels.get(name)}${suffix}`, [value].flat().join(', ')]] : [],
    );
  return [
    ...labelled(match),
    ...labelled(limits ?? {}, details.allowedArea ? ' (limits)' : ''),
    ...labelled(details),
    ...attributes.map(({ name, access }): [string, string] => [`Attribute ${name}`, access]),
  ];
}

function valuesOf(state: State): Map<string, string> {
  return new Map(state && ('layers' in state ? valuesOfAcl(state) : valuesOfRule(state)));
}

function shortened(text: string): string {
  return text.length > shownLength ? `${text.slice(0, shownLength)}…` : text;
}

/** The fields in which two states of a rule, or of the ACL, differ. */
export function Changes({ before, after }: { readonly before: State; readonly after: State }): VNode {
  const [old, now] = [valuesOf(before), valuesOf(after)];
  const names = [...new Set([...old.keys(), ...now.keys()])].filter(
    (name) => old.get(name) !== now.get(name),
  );
  return (
    <ul class="changes">
      {names.map((name) => (
        <li key={name}>
          <span class="muted">{name}</span> {old.has(name) && <del>{shortened(old.get(name) ?? '')}</del>}{' '}
          {now.has(name) && <ins>{shortened(now.get(name) ?? '')}</ins>}
        </li>
      ))}
    </ul>
  );
}

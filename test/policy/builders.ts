import { reportDecision, targetOf } from '../../src/diagnosis/decision.js';
import { defaultAcl } from '../../src/policy/acl/keys.js';
import { Policy } from '../../src/policy/policy.js';
import { subjectOf } from '../../src/policy/subject.js';

export const box = (west, south, east, north) =>
  `POLYGON((${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}, ${west} ${south}))`;

/** Ids and priorities count from 1, and the access is ALLOW, unless given. */
export const numbered = (rules, access = 'ALLOW') =>
  rules.map((rule, index) => ({ id: index + 1, priority: index + 1, access, ...rule }));

const aclRules = (rules = {}) => Object.entries(rules).map(([resource, roles]) => ({ resource, roles }));

export const aclOf = ({ catalogMode = defaultAcl.catalogMode, layers, services, rest } = {}) => ({
  catalogMode,
  layers: aclRules(layers),
  services: aclRules(services),
  rest: aclRules(rest),
});

export const policyOf = (rules, acl?) => Policy.of({ rules: numbered(rules), acl: aclOf(acl) });

export const callerWith = (fields = {}) => ({ user: 'ines', roles: [], date: '2026-06-15', ...fields });

/** Takes the body of `POST /api/decisions`. */
export function ask(policy, { service = 'WMS', request = 'GetMap', subfield, workspace, layer, ...who }) {
  const subject = subjectOf({ roles: [], date: '2026-06-15', ...who });
  const action = { service, request, subfield };
  return reportDecision(policy, { subject, action, ...targetOf({ workspace, layer }) });
}

/** By counting crossings, so that it owes nothing to the geometry under test. */
export function covers(geometry, [x, y]) {
  let inside = false;
  for (const ring of geometry.coordinates.flat()) {
    for (let at = 1; at < ring.length; at++) {
      const [[x1, y1], [x2, y2]] = [ring[at - 1], ring[at]];
      if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) inside = !inside;
    }
  }
  return inside;
}

/** Layers as `workspace:name`, and groups as `name: [mode, ...members]`. The first member of an EO group is its root. */
export function catalogOf(layerNames, groupsByName = {}) {
  const named = (qualifiedName) => {
    const [name, workspace] = qualifiedName.split(':').reverse();
    return { workspace, name, qualifiedName };
  };
  const layers = new Map(layerNames.map((name) => [name, { kind: 'layer', ...named(name) }]));
  const groups = new Map();
  for (const [name, [mode, ...names]] of Object.entries(groupsByName)) {
    const members = names.map((member) => ({ published: layers.get(member) ?? groups.get(member) }));
    const root = mode === 'EO' ? members.shift() : undefined;
    groups.set(name, { kind: 'group', ...named(name), mode, members, root, styles: new Map() });
  }
  const holds = (group, target) =>
    group.members.some(
      ({ published }) => published === target || (published.members && holds(published, target)),
    );
  return {
    version: 1,
    namespaces: new Map([...layers.values()].map(({ workspace }) => [workspace, `urn:${workspace}`])),
    layers,
    groups,
    get: (name) => layers.get(name) ?? groups.get(name),
    groupsHolding: (target) => [...groups.values()].filter((group) => holds(group, target)),
  };
}

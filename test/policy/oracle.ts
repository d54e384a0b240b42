import { BlockList } from 'node:net';

// A plain, slow reading of how GeoFence decides, which shares no code with the engine. Areas are
// boxes, and are compared by the points that they hold.

const implicitRoles = ['ROLE_AUTHENTICATED', 'ROLE_ANONYMOUS'];
const modes = ['HIDE', 'MIXED', 'CHALLENGE'];
const accesses = ['NONE', 'READONLY', 'READWRITE'];
const familyOf = (address) => (address.includes(':') ? 'ipv6' : 'ipv4');

function inRange(ip, range) {
  const [network, length] = range.split('/');
  if (!ip || familyOf(ip) !== familyOf(network)) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(length), familyOf(network));
  return list.check(ip, familyOf(ip));
}

function fits(rule, query, role) {
  const equal = (wanted, given) => wanted === undefined || wanted === given;
  const alike = (wanted, given) => equal(wanted?.toLowerCase(), given?.toLowerCase());
  return (
    equal(rule.userName, query.user) &&
    (equal(rule.roleName, role) || rule.roleName === implicitRoles[query.user ? 0 : 1]) &&
    equal(rule.instance, query.instance ?? 'default-gs') &&
    (!rule.addressRange || inRange(query.ip, rule.addressRange)) &&
    (!rule.validAfter || new Date(rule.validAfter) < new Date(query.date)) &&
    (!rule.validBefore || new Date(rule.validBefore) > new Date(query.date)) &&
    (alike(rule.service, query.service) || (rule.service === 'GWC' && query.service === 'WMTS')) &&
    alike(rule.request, query.request) &&
    alike(rule.subfield, query.subfield) &&
    equal(rule.workspace, query.workspace) &&
    equal(rule.layer, query.layer)
  );
}

function inBox(wkt, [x, y]) {
  const [west, south, , , east, north] = wkt.match(/-?[\d.]+/g).map(Number);
  return x > west && x < east && y > south && y < north;
}

function walk(rules, query, role) {
  const limits = [];
  for (const rule of rules.filter((each) => fits(each, query, role))) {
    if (rule.access === 'DENY') break;
    limits.push(rule.limits ?? {}, rule.layerDetails ?? {});
    if (rule.access === 'LIMIT') continue;
    return {
      rule,
      details: rule.layerDetails ?? {},
      areas: limits.flatMap((limit) => limit.allowedArea ?? []),
      clip: limits.some((limit) => limit.spatialFilterType === 'CLIP'),
      mode: modes.find((mode) => limits.some((limit) => limit.catalogMode === mode)),
    };
  }
  return undefined;
}

/** In the form of a case's `expect`. */
export function decideSlowly(unsorted, query, points) {
  const rules = unsorted.toSorted((a, b) => a.priority - b.priority || a.id - b.id);
  const roles = query.roles.filter((role) => !implicitRoles.includes(role));
  const walks = (roles.length > 0 ? roles : [undefined]).flatMap((role) => walk(rules, query, role) ?? []);
  if (walks.length === 0) return { grant: 'DENY' };
  walks.sort((a, b) => rules.indexOf(a.rule) - rules.indexOf(b.rule));

  const ofAll = (key) =>
    walks.every(({ details }) => details[key]) ? walks.map(({ details }) => details[key]) : null;
  const areaOf = (clip) => {
    const own = walks.filter((each) => each.clip === clip);
    if (own.length === 0 || walks.some(({ areas }) => areas.length === 0)) return null;
    const holds = (point) => own.some(({ areas }) => areas.every((area) => inBox(area, point)));
    return { inside: points.filter(holds), outside: points.filter((point) => !holds(point)) };
  };
  const attributes = ofAll('attributes')
    ?.flat()
    .sort((a, b) => accesses.indexOf(a.access) - accesses.indexOf(b.access));
  return {
    grant: 'ALLOW',
    cqlFilterRead: ofAll('cqlFilterRead'),
    cqlFilterWrite: ofAll('cqlFilterWrite'),
    area: areaOf(false),
    clipArea: areaOf(true),
    allowedStyles: [...new Set(ofAll('allowedStyles')?.flat())].sort(),
    defaultStyle: ofAll('defaultStyle')?.[0] ?? null,
    attributes: attributes ? Object.fromEntries(attributes.map(({ name, access }) => [name, access])) : null,
    catalogMode: modes.findLast((mode) => walks.some((each) => each.mode === mode)) ?? null,
  };
}

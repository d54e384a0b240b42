import fc from 'fast-check';
import {
  boxRing,
  districtAsDrawn,
  field,
  mirror,
  plot,
  polygonWkt,
  reserve,
  type World,
} from './worlds/ground.js';
import { columnsOf, isEdited, secretColumns, twinLayers, wktOf, type TwinLayer } from './worlds/layers.js';
import { twinGroups } from './worlds/portrayal.js';
import { twinRasters, type TwinRaster } from './worlds/rasters.js';

/**
 * Each hides the same rows. Some are long, since a database tries the cheapest term of a query first.
 * `mark` matches none, and is how the worlds spell a rule differently. */
const rowFilters = {
  range: (mark: string) => `zone < 5 AND label <> '${mark}'`,
  alternatives: (mark: string) =>
    `zone = 1 OR zone = 2 OR zone = 3 OR zone = 4 OR zone < 0 OR label = '${mark}'`,
  negated: (mark: string) =>
    `NOT (grade = 'secret' OR zone > 5 OR zone < 0 OR depth > 50 OR label = '' OR grade = '${mark}')`,
  computed: (mark: string) => `strToUpperCase(grade) = 'OPEN' OR strConcat(label, 'x') = '${mark}'`,
  // No database has this function, so GeoServer splits these two, the second once it has dropped the OR.
  split: (mark: string) => `zone < 5 AND strCapitalize(label) <> '${mark}'`,
  splitOnceSimplified: (mark: string) => `(zone < 5 AND strCapitalize(label) <> '${mark}') OR 1 = 2`,
};

const choices = {
  filter: Object.keys(rowFilters),
  /** `halves` splits each area between two roles; `idle` adds a role that is allowed one open layer. */
  roles: ['one', 'halves', 'idle'],
  areaShape: ['field', 'withMirror'],
  areaOn: ['details', 'limitRule'],
  /** The last two let the rest of WFS have all rows, and limit GetFeature alone: by a rule, or by the service ACL. */
  scope: ['all', 'all', 'all', 'all', 'all', 'getFeature', 'getFeature', 'acl'],
  denial: ['noRule', 'deny', 'exclude'],
  /** A limit on top of those that the layers need. */
  extra: ['none', 'none', 'filter', 'clip', 'intersect', 'attributes', 'styles', 'writeFilter', 'groupArea'],
};

export type Policy = Record<keyof typeof choices, string>;

export const plainPolicy = Object.fromEntries(
  Object.entries(choices).map(([key, [first]]) => [key, first]),
) as Policy;

/** Every policy hides all that differs between the worlds, each in a way of its own. */
export const policies = fc.record(
  Object.fromEntries(Object.entries(choices).map(([key, values]) => [key, fc.constantFrom(...values)])),
) as fc.Arbitrary<Policy>;

export function rolesOf(policy: Policy): string[] {
  const name = Object.keys(choices)
    .map((key) => policy[key])
    .join('_');
  return policy.roles === 'one' ? [name] : [name, `${name}_2`];
}

export const serviceAcl = { 'wfs.GetFeature': 'READER' };

export const callerRolesOf = (policy: Policy) => [
  ...rolesOf(policy),
  ...(policy.scope === 'acl' ? [] : ['READER']),
];

interface Limits {
  readonly area?: { allowedArea: string; spatialFilterType: string };
  readonly details?: { attributes?: object[] };
}

const marks = ['RULE', 'THE OTHER RULE'];
const granuleFilters = ["location = 'west.tif'", "NOT (location <> 'west.tif')"];
const halves = [polygonWkt(boxRing([0, 0, 10.5, 50])), polygonWkt(boxRing([10.5, 0, 50, 50]))];
const areaShapes = {
  field: polygonWkt(...field),
  withMirror: wktOf([field, [boxRing(mirror)]], { type: 'MultiPolygon', srid: 4326 }),
};
const areaOf = (allowedArea: string, spatialFilterType = 'INTERSECT') => ({ allowedArea, spatialFilterType });

/** In the dialect of GeoServer's embedded GeoFence, in priority order. */
export function rulesOf(policy: Policy, world: World): object[] {
  const [first, second] = rolesOf(policy);
  const rulesFor = (half: number) => [
    ...twinLayers.flatMap((layer) => vectorRules(layer, policy, world, half)),
    ...twinRasters.flatMap((raster) => rasterRules(raster, policy, world, half)),
    ...twinGroups
      .filter(({ id }) => !twinLayers.some((layer) => layer.id === id))
      .flatMap(({ id }) =>
        granting(
          id,
          { area: policy.extra === 'groupArea' ? areaOf(areaShapes.field, 'CLIP') : undefined },
          policy,
          half,
        ),
      ),
  ];
  const others = { one: [], halves: rulesFor(1), idle: [{ ...match('tw:open_pts'), access: 'ALLOW' }] }[
    policy.roles
  ];
  return [
    ...rulesFor(0).map((rule) => ({ ...rule, roleName: first })),
    ...others.map((rule) => ({ ...rule, roleName: second })),
  ];
}

function match(id: string) {
  const [layer, workspace] = id.split(':').reverse();
  return { workspace, layer };
}

function granting(id: string, { area, details }: Limits, policy: Policy, half: number, only = {}): object[] {
  const matches = { ...match(id), ...only };
  const apart = policy.areaOn === 'limitRule' ? area : undefined;
  const halved = area && policy.roles === 'halves' ? areaOf(halves[half]) : undefined;
  return [
    ...[apart, halved].flatMap((limits) => (limits ? { ...matches, access: 'LIMIT', limits } : [])),
    { ...matches, access: 'ALLOW', layerDetails: { ...details, ...(!apart && area) } },
  ];
}

function denying(id: string, { denial }: Policy): object[] {
  if (denial === 'noRule') return [];
  const excluded = { access: 'ALLOW', layerDetails: { cqlFilterRead: 'EXCLUDE' } };
  return [
    { ...match(id), ...(denial === 'exclude' && id.startsWith('tw:') ? excluded : { access: 'DENY' }) },
  ];
}

function vectorRules(layer: TwinLayer, policy: Policy, world: World, half: number): object[] {
  const { id, secrets } = layer;
  if (secrets.includes('all')) {
    const requests = isEdited(layer) ? ['Transaction', 'LockFeature'] : [];
    return [
      ...requests.map((request) => ({ ...match(id), service: 'WFS', request, access: 'ALLOW' })),
      ...denying(id, policy),
    ];
  }
  const limits = limitsOf(layer, policy, world);
  if (policy.scope === 'all' || secrets.length === 0) return granting(id, limits, policy, half);
  const byRule = policy.scope === 'getFeature';
  return [
    ...(byRule ? granting(id, limits, policy, half, { service: 'WFS', request: 'GetFeature' }) : []),
    // A caller who may describe a layer and not read it may learn its schema.
    {
      ...match(id),
      service: 'WFS',
      access: 'ALLOW',
      layerDetails: byRule ? undefined : { attributes: limits.details.attributes },
    },
    ...granting(id, limits, policy, half),
  ];
}

function limitsOf(layer: TwinLayer, { filter, areaShape, extra }: Policy, world: World): Limits {
  const fieldWkt = areaShapes[areaShape];
  const has = (secret) => layer.secrets.includes(secret);
  const terms = [
    has('rows') && rowFilters[filter](marks[world]),
    has('reserve') && `NOT INTERSECTS(the_geom, SRID=4326;${polygonWkt(boxRing(reserve))})`,
    extra === 'filter' && 'depth <> 3',
  ].filter(Boolean);
  const hidden = [
    ...(has('values') || extra === 'attributes' ? secretColumns : []),
    ...(has('geometry') ? ['the_geom'] : []),
    ...(extra === 'attributes' ? ['grade'] : []),
  ];
  const attributes = ['the_geom', 'spot', ...Object.keys(columnsOf(layer, 0))]
    .filter((name) => !hidden.includes(name))
    .map((name) => ({ name, accessType: 'READWRITE' }));
  const details = {
    cqlFilterRead: terms.map((term) => (terms.length > 1 ? `(${term})` : term)).join(' AND ') || undefined,
    cqlFilterWrite: extra === 'writeFilter' ? `depth < 3 OR label = '${marks[world]}'` : undefined,
    attributes: hidden.length > 0 ? attributes : undefined,
    allowedStyles:
      extra === 'styles' && layer.type === 'MultiPolygon' ? ['filled', 'marker', 'by_zone'] : undefined,
  };
  if (has('border')) return { details, area: areaOf(polygonWkt(districtAsDrawn), 'CLIP') };
  // An area would tell on which side of its edge a hidden geometry lies.
  if (has('geometry')) return { details };
  if (has('clip') || extra === 'clip') return { details, area: areaOf(fieldWkt, 'CLIP') };
  return { details, area: has('area') || extra === 'intersect' ? areaOf(fieldWkt) : undefined };
}

function rasterRules({ id, secret }: TwinRaster, policy: Policy, world: World, half: number): object[] {
  if (secret === 'all') return denying(id, policy);
  const wkt = { field: areaShapes[policy.areaShape], plot: polygonWkt(boxRing(plot)) }[secret];
  const area = wkt ? areaOf(wkt, policy.extra === 'clip' ? 'CLIP' : 'INTERSECT') : undefined;
  const details = secret === 'granules' ? { cqlFilterRead: granuleFilters[world] } : {};
  return granting(id, { area, details }, policy, half);
}

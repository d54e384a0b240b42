import type { VisibleSchema } from '../../../filter/bind.js';
import { allOf } from '../../../filter/build.js';
import { attributesOf } from '../../../filter/walk.js';
import { mayFail } from '../../filters/failing-terms.js';
import type { FeatureView } from '../../output/view.js';
import { invalidParameter, missingParameter, Refusal } from '../../refusal.js';
import { spellingOf, type FeatureType } from '../names.js';
import { centreFirst, renamed, splitPath, termsFor, type JoinSide } from './join-sides.js';
import { isLimited, leftToProxy, readableAttributes, rowFilterOf, viewOf, type Frame } from './limits.js';
import type { BoundQuery, Query, TypedQuery } from './model.js';
import { bindSelection } from './selection.js';

interface Side extends JoinSide {
  /** What the client may write before an attribute's name. */
  readonly spellings: readonly string[];
}

/** A join is bound as one wide layer, whose attributes are named `alias/attribute`. */
export function bindJoin(query: Query, types: TypedQuery['types'], frame: Frame): BoundQuery {
  // GeoServer looks for every table in the first type's store, where one of the same name may be another layer.
  if (types.some(({ layer }) => layer.workspace !== types[0].layer.workspace)) {
    throw invalidParameter('typeNames', 'the types of a join must be in one workspace');
  }
  const sides = sidesOf(query, types);
  const path = (spelling: string): string => pathOf(spelling, sides);
  const named = {
    ...query,
    filter: renamed(query.filter, path),
    propertyNames: query.propertyNames?.map(path),
    sortBy: query.sortBy.map((key) => ({ ...key, name: path(key.name) })),
  };
  const selection = bindSelection(named, wideSchema(sides, types[0]), frame.version, 'the join');
  const asked = { ...selection, aliases: sides.map(({ alias }) => alias), types };

  return limitJoin(asked, centreFirst(sides, asked.filter), frame);
}

function limitJoin(asked: TypedQuery, ordered: readonly JoinSide[], frame: Frame): BoundQuery {
  const aliases = upstreamAliases(ordered);
  const upstreamPath = (path: string): string => {
    const { alias, name } = splitPath(path);
    return `${aliases.get(alias)}/${name}`;
  };
  const filter = renamed(asked.filter, upstreamPath);
  const sides = ordered.map(({ type, alias }) => ({
    type,
    alias: aliases.get(alias) ?? alias,
    view: labelled(viewOf(type, frame)),
  }));
  const [centre, ...others] = sides;
  if (!centre) throw missingParameter('typeNames');

  const read = attributesOf(filter);
  const rowFilters = sides.map((side) => {
    const { type, alias, view } = side;
    const rows = rowFilterOf(type);
    const readsCut = [...(view.cut?.geometries.keys() ?? [])].some((name) => read.has(`${alias}/${name}`));
    // The sides are filtered apart, so a computation over both cannot be kept from hidden rows.
    const probesHiddenRows = rows.kind !== 'include' && mayFail(filter);
    const terms = readsCut || probesHiddenRows ? undefined : termsFor(side, rows, centre);
    if (terms) return terms;
    throw new Refusal(
      'LIMIT_UNENFORCEABLE',
      `Your limits on ${type.layer.qualifiedName} cannot be applied to this join`,
    );
  });

  // Given a list of attributes, GeoServer leaves out the joined features, and looks for each name in the centre.
  const hasTuples = frame.format.kind === 'gml' && frame.format.version === '3.2';
  const strips = hasTuples && sides.some(({ type }) => isLimited(type));
  const propertyNames = asked.propertyNames?.map(upstreamPath);
  const viewFor = ({ type, view }: (typeof sides)[number]): FeatureView => {
    const names = (strips ? (propertyNames ?? []) : [])
      .map(splitPath)
      .filter(({ alias }) => sides.some((side) => side.alias === alias && side.type.layer === type.layer));
    return names.length > 0 ? { ...view, keeps: new Set(names.map(({ name }) => name)) } : view;
  };
  return {
    asked,
    limited: {
      ...asked,
      types: [centre.type, ...others.map(({ type }) => type)],
      aliases: sides.map(({ alias }) => alias),
      filter: allOf(rowFilters, filter),
      propertyNames: strips ? undefined : propertyNames,
      sortBy: asked.sortBy.map((key) => ({ ...key, name: sortName(upstreamPath(key.name), centre) })),
    },
    views: sides.map(viewFor),
    leftToProxy: sides.map(({ type, view }) => leftToProxy(type, view)).find(Boolean),
  };
}

/** Only the centre comes in the CRS and axis order that were asked for. */
function labelled(view: FeatureView): FeatureView {
  return { ...view, cut: view.cut && { ...view.cut, byLabel: true } };
}

function sortName(path: string, centre: JoinSide): string {
  const { alias, name } = splitPath(path);
  if (alias === centre.alias) return name;
  throw invalidParameter('sortBy', `this join can be sorted by ${centre.type.layer.qualifiedName} only`);
}

/** GeoServer renames an alias that is the name of a type or an attribute, and may then mistake it for another. */
function upstreamAliases(sides: readonly JoinSide[]): Map<string, string> {
  const taken = new Set(
    sides.flatMap(({ type }) => [type.layer, ...type.detail.attributes]).map(({ name }) => name),
  );
  return new Map(
    sides.map(({ alias }) => {
      let free = alias;
      for (let suffix = 0; taken.has(free); suffix++) free = `${alias}${suffix}`;
      taken.add(free);
      return [alias, free];
    }),
  );
}

function sidesOf({ names, aliases }: Query, types: readonly FeatureType[]): Side[] {
  const distinct = new Set(aliases.filter((alias) => /^[A-Za-z]\w{0,40}$/.test(alias)));
  if (aliases.length > 0 && (aliases.length !== types.length || distinct.size !== types.length)) {
    throw invalidParameter('aliases', 'expected one plain word for each type, and no two alike');
  }
  return types.map((type, index) => {
    const alias = aliases[index] ?? defaultAlias(index);
    const written = names.slice(index, index + 1).map(spellingOf);
    return { type, alias, spellings: [alias, ...written, type.layer.qualifiedName, type.layer.name] };
  });
}

/** `a` to `z`, then `aa` to `zz`, and so on. */
function defaultAlias(index: number): string {
  const letters = 'abcdefghijklmnopqrstuvwxyz';
  return letters.charAt(index % letters.length).repeat(1 + Math.floor(index / letters.length));
}

/** `a.code`, `a/code` and `ws:plots/ws:code` all become `a/code`. A bare name is the first type's. */
function pathOf(spelling: string, sides: readonly Side[]): string {
  for (let rank = 0; rank < 4; rank++) {
    for (const { alias, spellings } of sides) {
      const owner = spellings[rank] ?? '';
      if (spelling.startsWith(`${owner}/`) || spelling.startsWith(`${owner}.`)) {
        return `${alias}/${spelling.slice(owner.length + 1).replace(/^[^:]+:/, '')}`;
      }
    }
  }
  return spelling && `${sides[0]?.alias}/${spelling.replace(/^[^:]+:/, '')}`;
}

function wideSchema(sides: readonly Side[], { detail }: FeatureType): VisibleSchema {
  const attributes = sides.flatMap(({ type, alias }) =>
    readableAttributes(type).map((one) => ({ ...one, name: `${alias}/${one.name}` })),
  );
  const geometry = attributes.find(({ name }) => name === `${sides[0]?.alias}/${detail.geometry}`)?.name;
  return { detail: { ...detail, attributes, geometry }, readable: () => true };
}

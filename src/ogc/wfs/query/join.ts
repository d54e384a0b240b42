import type { VisibleSchema } from '../../../filter/bind.js';
import { allOf, attribute } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { attributesOf, mapFilterLeaves, nodesOf } from '../../../filter/walk.js';
import { mayFail } from '../../filters/shield.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { spellingOf, type FeatureType } from '../names.js';
import { leftToProxy, readableAttributes, rowFilterOf, viewOf, type Frame } from './limits.js';
import type { BoundQuery, Query, TypedQuery } from './model.js';
import { bindSelection } from './selection.js';

interface Side {
  readonly type: FeatureType;
  readonly alias: string;
  /** What the client may write before an attribute's name. */
  readonly spellings: readonly string[];
}

/** A join is bound as one wide layer, whose attributes are named `alias/attribute`. */
export function bindJoin(query: Query, types: TypedQuery['types'], frame: Frame): BoundQuery {
  // GeoServer looks for every table in the first type's store, where one of the same name may be another layer.
  if (types.some(({ layer }) => layer.workspace !== types[0].layer.workspace)) {
    throw invalidParameter('typeNames', 'the types of a join must be in one workspace');
  }
  const sides = sidesOf(query, types).map((side) => ({ ...side, view: viewOf(side.type, frame) }));
  const path = (spelling: string): string => pathOf(spelling, sides);
  const named = {
    ...query,
    filter: renamed(query.filter, path),
    propertyNames: query.propertyNames?.map(path),
    sortBy: query.sortBy.map((key) => ({ ...key, name: path(key.name) })),
  };
  const selection = bindSelection(named, wideSchema(sides, types[0]), frame.version, 'the join');
  const asked = { ...selection, aliases: sides.map(({ alias }) => alias), types };

  const read = attributesOf(asked.filter);
  const rowFilters = sides.map(({ type, alias, view }) => {
    const rows = rowFilterOf(type);
    const readsCut = [...(view.cut?.geometries.keys() ?? [])].some((name) => read.has(`${alias}/${name}`));
    // The sides are filtered apart, so a computation over both cannot be shielded.
    const probesHiddenRows = rows.kind !== 'include' && mayFail(asked.filter);
    if (readsCut || probesHiddenRows || !namesItsType(rows)) {
      throw new Refusal(
        'LIMIT_UNENFORCEABLE',
        `Your limits on ${type.layer.qualifiedName} cannot be applied to this join`,
      );
    }
    return renamed(rows, (name) => `${alias}/${name}`);
  });
  return {
    asked,
    limited: { ...asked, filter: allOf(rowFilters, asked.filter) },
    views: sides.map(({ view }) => view),
    leftToProxy: sides.map(({ type, view }) => leftToProxy(type, view)).find(Boolean),
  };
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

/** GeoServer hands each term of the filter to the type whose attributes it reads. One that reads none goes astray. */
function namesItsType(filter: Filter): boolean {
  if (filter.kind === 'include') return true;
  if (filter.kind === 'and') return filter.operands.every(namesItsType);
  const readsId = nodesOf(filter).some(
    (node) => node.kind === 'id' || (node.kind === 'call' && node.name === 'id'),
  );
  return !readsId && attributesOf(filter).size > 0;
}

function renamed(filter: Filter, rename: (name: string) => string): Filter {
  return mapFilterLeaves(filter, (leaf) => (leaf.kind === 'attribute' ? attribute(rename(leaf.name)) : leaf));
}

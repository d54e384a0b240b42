import type { LayerDetails, RuleContent } from '../../../src/policy/model.js';
import { vectorLayers, type VectorLayer } from '../support/dataset/features.js';
import { allow } from '../support/rules.js';
import { areaWkt } from './area.js';

/** What one user is held to. The user and their role both have the limit's name. */
export interface Limit {
  readonly name: string;
  /** Layers, in any workspace, and whole workspaces. */
  readonly denied?: { readonly layers: readonly string[]; readonly workspaces: readonly string[] };
  readonly filtered?: boolean;
  readonly area?: 'INTERSECT' | 'CLIP';
  readonly hidden?: readonly string[];
  readonly styled?: boolean;
  readonly writeLimited?: boolean;
}

export const ruleMarker = 'RULEMARK';
export const ruleFilter = `zone = 1 AND owner <> '${ruleMarker}'`;
export const forcedStyle = 'parcels_zone';
const hidden = ['owner', 'taken'];

export const limits = {
  plain: { name: 'plain' },
  denied: {
    name: 'denied',
    denied: {
      layers: 'parcels wells permits fields_utm readings unlisted valves plots dem ortho_utm scenes'.split(
        ' ',
      ),
      workspaces: ['other', 'intl'],
    },
  },
  filter: { name: 'filter', filtered: true },
  intersect: { name: 'intersect', area: 'INTERSECT' },
  clip: { name: 'clip', area: 'CLIP' },
  attributes: { name: 'attributes', hidden },
  geometry: { name: 'geometry', hidden: ['geom', 'the_geom'] },
  styles: { name: 'styles', styled: true },
  write: { name: 'write', writeLimited: true },
  combined: { name: 'combined', filtered: true, area: 'CLIP', hidden, styled: true },
} satisfies Record<string, Limit>;

export const vectorLayer = (id: string) => vectorLayers.find((layer) => layer.id === id);
export const hidesGeometry = ({ hidden }: Limit) => hidden?.includes('geom') ?? false;

export function isDenied({ denied }: Limit, id: string): boolean {
  const [workspace, name] = id.split(':');
  return denied !== undefined && (denied.workspaces.includes(workspace) || denied.layers.includes(name));
}

export function rulesOf(limit: Limit): RuleContent[] {
  const { denied, area, filtered } = limit;
  const rules: RuleContent[] = [
    ...(denied?.layers ?? []).map((layer) => ({ access: 'DENY' as const, layer })),
    ...(denied?.workspaces ?? []).map((workspace) => ({ access: 'DENY' as const, workspace })),
  ];
  if (area) rules.push({ access: 'LIMIT', limits: { allowedArea: areaWkt, spatialFilterType: area } });
  if (filtered) rules.push(allow('demo:scenes', { cqlFilterRead: granuleFilter }));
  if (filtered || limit.hidden || limit.styled || limit.writeLimited) {
    rules.push(...vectorLayers.map((layer) => allow(layer.id, detailsOf(limit, layer))));
  }
  return [...rules, { access: 'ALLOW' as const }].map((rule) => ({ ...rule, roleName: limit.name }));
}

const granuleFilter = "location = 'west.tif'";

function detailsOf({ filtered, hidden, styled, writeLimited }: Limit, layer: VectorLayer): LayerDetails {
  const attributes = [layer.geometry.name, ...Object.keys(layer.columns)].map((name) => ({
    name,
    access: hidden?.includes(name) ? ('NONE' as const) : ('READWRITE' as const),
  }));
  return {
    ...(filtered && { cqlFilterRead: ruleFilter }),
    ...(writeLimited && { cqlFilterWrite: ruleFilter }),
    ...(hidden && { attributes }),
    ...(styled &&
      layer.id === 'demo:parcels' && {
        allowedStyles: [forcedStyle, 'demo:outline'],
        defaultStyle: forcedStyle,
      }),
  };
}

/** The limit on a layer's rows, as someone would write it by hand for GeoServer. */
export function handFilter(limit: Limit, id: string, own?: string): string | undefined {
  const layer = vectorLayer(id);
  const terms = [
    own,
    limit.filtered && (layer ? 'zone = 1' : id === 'demo:scenes' && granuleFilter),
    limit.area && layer && `INTERSECTS(${layer.geometry.name}, ${areaWkt})`,
  ].filter(Boolean);
  return terms.map((term) => `(${term})`).join(' AND ') || undefined;
}

/** A longitude in the part of `parcels.5` that a clip removes. */
export const cutOff = '12.2512';

/** Each thing that the limit hides, beside a like one that does not exist. */
export function secretsOf(limit: Limit): (readonly [hidden: string, absent: string])[] {
  const misspelt = (name: string) => [name, `${name.slice(0, -1)}q`] as const;
  const secrets = [
    ...(limit.denied?.layers ?? []),
    ...(limit.denied?.workspaces ?? []),
    ...(limit.hidden ?? []),
  ].map(misspelt);
  if (limit.styled || limit.hidden) secrets.push(misspelt('parcels_labels'), misspelt('parcels_owner'));
  if (limit.hidden?.includes('taken')) secrets.push(['2024-02-01', '2024-03-01']);
  if (limit.filtered || limit.area) {
    secrets.push(['parcels.9', 'parcels.99'], ['parcels_09', 'parcels_99'], ['wells.8', 'wells.88']);
    secrets.push(['permits.4', 'permits.44'], ['plots.4', 'plots.44']);
  }
  if (limit.area === 'CLIP' || hidesGeometry(limit)) secrets.push([cutOff, '12.7512']);
  return secrets;
}

/** Matches `dem` in `demo__dem`, but not `parcels` in `parcels_plain`. */
export const wordPattern = (word: string) =>
  new RegExp(`(?<![A-Za-z])(?<!parcels_)${word.replaceAll('.', '\\.')}(?![A-Za-z\\d_])`, 'g');

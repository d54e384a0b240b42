import { LRUCache } from 'lru-cache';
import type { Catalog, Layer, LayerDetail } from '../../../catalog/model.js';
import type { Decision } from '../../../policy/model.js';
import { InputError } from '../../../text/input-error.js';
import { canRead } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { styleReads, type StyleReads } from '../sld/reads.js';

/** A layer as one caller may style it. */
export interface Styling {
  readonly layer: Layer;
  readonly decision: Decision;
  /** The layer's own styles, the default first, with their workspace prefixes. */
  readonly attached: readonly string[];
}

export function noSuchStyle(style: string): Refusal {
  return new Refusal('PARAMETER_INVALID', `No such style: ${style}`, { ogcCode: 'StyleNotDefined' });
}

export function styleUnavailable(style: string, layer: Layer): Refusal {
  return new Refusal(
    'LIMIT_EXCEEDED',
    `The style ${style} does not exist, or reads attributes that are not available in ${layer.qualifiedName}`,
    { ogcCode: 'StyleNotDefined', locator: 'styles' },
  );
}

export function stylingOf(layer: Layer, decision: Decision, { defaultStyle, styles }: LayerDetail): Styling {
  return { layer, decision, attached: defaultStyle === undefined ? styles : [defaultStyle, ...styles] };
}

/** Rules, and clients of a workspace's service, name that workspace's styles without the prefix. */
export function fullStyleName(name: string, { layer, attached }: Styling): string {
  const local = `${layer.workspace}:${name}`;
  return !attached.includes(name) && attached.includes(local) ? local : name;
}

/** Whether a rule names it, as allowed or as the default. Such a style may read hidden attributes. */
export function isNamedByRule(style: string, styling: Styling): boolean {
  return styling.decision.namedStyles.some((name) => fullStyleName(name, styling) === style);
}

export function isAllowedStyle(style: string, styling: Styling): boolean {
  return styling.decision.allowedStyles.length === 0 || isNamedByRule(style, styling);
}

/** The style that this caller gets when none is named; `undefined` when that is the layer's own. */
export function substituteStyle(styling: Styling): string | undefined {
  const { allowedStyles, defaultStyle } = styling.decision;
  const [own] = styling.attached;
  const keepsOwn = own !== undefined && isAllowedStyle(own, styling);
  const substitute = defaultStyle ?? (keepsOwn ? undefined : allowedStyles.toSorted()[0]);
  const name = substitute === undefined ? undefined : fullStyleName(substitute, styling);
  return name === own ? undefined : name;
}

/** What the roles that name styles get, where another role has lifted their default and cannot use the layer's. */
export function fallbackStyle(refused: string, styling: Styling): string | undefined {
  const [name] = styling.decision.namedStyles;
  return name === undefined || isNamedByRule(refused, styling) ? undefined : fullStyleName(name, styling);
}

/** Applies the allowed list and the default. A style that is not allowed looks like one that does not exist. */
export function chooseStyle(
  named: string | undefined,
  styling: Styling,
  { scope }: OgcContext,
): string | undefined {
  if (named === undefined) return substituteStyle(styling);
  const local = `${scope.workspace}:${named}`;
  const style =
    scope.workspace !== undefined && isNamedByRule(local, styling) ? local : fullStyleName(named, styling);
  if (!isAllowedStyle(style, styling)) throw noSuchStyle(named);
  return style;
}

export function hiddenAttributes({ attributes }: LayerDetail, decision: Decision): string[] {
  return attributes.filter(({ name }) => !canRead(decision, name)).map(({ name }) => name);
}

export function seesGeometry(detail: LayerDetail, decision: Decision): boolean {
  return decision.attributes === null || detail.geometry === undefined || canRead(decision, detail.geometry);
}

export interface StyleUse {
  readonly styling: Styling;
  readonly detail: LayerDetail;
  /** Whether the client sends ENV, with which it can point a dynamic style at any attribute. */
  readonly hasEnv?: boolean;
}

/** Whether the caller may draw the layer in a published style. Every style reads the geometry. */
export async function mayUseStyle(
  style: string,
  { styling, detail, hasEnv }: StyleUse,
  catalog: Catalog,
): Promise<boolean> {
  const hidden = styling.decision.attributes === null ? [] : hiddenAttributes(detail, styling.decision);
  if (hidden.length === 0) return true;
  const trusted = isNamedByRule(style, styling);
  if (trusted && !hasEnv) return true;
  if (!trusted && !seesGeometry(detail, styling.decision)) return false;
  const readings = await styleReadings(style, styling.layer, catalog);
  return (
    readings.length > 0 &&
    readings.every((reads) => (trusted ? !reads.dynamic : reads.among(hidden).length === 0))
  );
}

/** The text of each style that GeoServer may take the name for. It prefers the default workspace's to a global one. */
export async function styleBodies(style: string, layer: Layer, catalog: Catalog): Promise<string[]> {
  const workspaces = style.includes(':')
    ? []
    : [layer.workspace, catalog.defaultWorkspace ?? layer.workspace];
  const meanings = new Set([style, ...workspaces.map((workspace) => `${workspace}:${style}`)]);
  const bodies = await Promise.all([...meanings].map((name) => catalog.styleBody(name, layer)));
  return bodies.filter((body) => body !== undefined);
}

/** What each of those reads; empty if none is known. */
export async function styleReadings(style: string, layer: Layer, catalog: Catalog): Promise<StyleReads[]> {
  return (await styleBodies(style, layer, catalog)).map((body) => readings.memo(body));
}

const readsAnything: StyleReads = { dynamic: true, among: (attributes) => [...attributes] };

const readings = new LRUCache<string, StyleReads>({
  maxSize: 32_000_000,
  sizeCalculation: (_reads, body) => body.length + 1,
  memoMethod(body) {
    try {
      return styleReads(body);
    } catch (error) {
      if (error instanceof InputError) return readsAnything;
      throw error;
    }
  },
});

/** Those of the layer's own styles that the caller may use. Loads no detail unless attributes are hidden. */
export async function usableStyles(styling: Styling, catalog: Catalog): Promise<string[]> {
  const allowed = styling.attached.filter((style) => isAllowedStyle(style, styling));
  if (styling.decision.attributes === null) return allowed;
  const detail = await catalog.describe(styling.layer);
  const usable = await Promise.all(allowed.map((style) => mayUseStyle(style, { styling, detail }, catalog)));
  return allowed.filter((_, index) => usable[index]);
}

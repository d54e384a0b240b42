import type { Layer, LayerDetail } from '../../catalog/model.js';
import type { VisibleSchema } from '../../filter/bind.js';
import type { Action, Decision } from '../../policy/model.js';
import { canRead } from '../decision.js';
import type { OgcContext } from '../model.js';
import type { Params } from '../params.js';
import { invalidParameter, Refusal } from '../refusal.js';
import { isLayer, resolveName, type Lookup, type Resolved } from '../resolve.js';

/** The name of a feature type as the client wrote it. */
export interface TypeName {
  /** `''` when there is none. */
  readonly prefix: string;
  readonly local: string;
  /** The namespace that the client bound the prefix to. It beats the prefix. */
  readonly uri?: string;
}

/** Prefix to namespace URI; `''` is the default namespace. */
export type Bindings = Readonly<Record<string, string>>;

/** A vector layer, and what the caller may do with it. */
export interface FeatureType {
  readonly layer: Layer;
  readonly detail: LayerDetail;
  readonly decision: Decision;
}

export function wfsAction(request: string): Action {
  return { service: 'WFS', request };
}

export function readTypeName(text: string, bindings?: Bindings): TypeName {
  const name = text.trim();
  const colon = name.indexOf(':');
  const prefix = name.slice(0, Math.max(colon, 0));
  return { prefix, local: name.slice(colon + 1), uri: bindings?.[prefix] };
}

export function spellingOf({ prefix, local }: TypeName): string {
  return prefix ? `${prefix}:${local}` : local;
}

/** Reads `xmlns(a,URI),xmlns(URI)`, or with `=` as in version 1.1. */
export function readBindings(params: Params): Bindings {
  const bindings = Object.create(null) as Record<string, string>;
  const text = params.get('NAMESPACES') ?? params.get('NAMESPACE');
  if (text === undefined) return bindings;
  if (!text.startsWith('xmlns(') || !text.endsWith(')')) {
    throw invalidParameter('namespaces', 'expected a list of xmlns(prefix,URI)');
  }
  for (const binding of text.slice('xmlns('.length, -1).split(/\), ?xmlns\(/)) {
    const prefix = /^([^,=:/]*)[,=]/.exec(binding);
    bindings[prefix?.[1]?.trim() ?? ''] = binding.slice(prefix?.[0].length ?? 0).trim();
  }
  return bindings;
}

/**
 * Resolves a name and decides it, without loading the layer's detail. An absent name and a hidden one
 * both give `undefined`.
 * @throws Challenge where the catalog mode asks for a login.
 */
export async function resolveLayer(
  name: TypeName,
  lookup: Pick<Lookup<Layer>, 'action' | 'wants'>,
  context: OgcContext,
): Promise<Resolved<Layer> | undefined> {
  for (const spelling of await catalogSpellings(name, lookup.action, context)) {
    const resolved = await resolveName(spelling, { ...lookup, accepts: isLayer }, context);
    if (resolved) return resolved;
  }
  return undefined;
}

/** `resolveLayer` for the data of a feature type. A raster counts as absent. */
export async function resolveType(
  name: TypeName,
  action: Action,
  context: OgcContext,
): Promise<FeatureType | undefined> {
  const resolved = await resolveLayer(name, { action, wants: 'data' }, context);
  if (!resolved) return undefined;
  const detail = await context.catalog.describe(resolved.published);
  return detail.type === 'vector'
    ? { layer: resolved.published, detail, decision: resolved.decision }
    : undefined;
}

/** `resolveType`, with GeoServer's answer to a query for a type that it does not have. */
export async function requireType(name: TypeName, action: Action, context: OgcContext): Promise<FeatureType> {
  const type = await resolveType(name, action, context);
  if (type) return type;
  await requireNamespace(name, action, context);
  throw new Refusal('PARAMETER_INVALID', `Feature type ${name.prefix}:${name.local} unknown`, {
    locator: 'typeName',
  });
}

/** Refuses a prefix that is neither bound by the client nor a workspace that the caller can see. */
async function requireNamespace(name: TypeName, action: Action, context: OgcContext): Promise<void> {
  const { prefix, uri } = name;
  if (!prefix || uri) return;
  const { catalog, access, scope } = context;
  const inScope = catalog.namespaces.has(prefix) && (scope.workspace ?? prefix) === prefix;
  if (inScope && (await access.seesWorkspace(action, prefix))) return;
  throw new Refusal('PARAMETER_INVALID', `Unknown namespace [${prefix}]`, { locator: 'namespace' });
}

export function visibleSchemaOf({ detail, decision }: FeatureType): VisibleSchema {
  return { detail, readable: (name) => canRead(decision, name) };
}

/** Isolated workspaces may share a namespace, so a URI can mean several. */
async function catalogSpellings(
  name: TypeName,
  action: Action,
  { catalog, access }: OgcContext,
): Promise<string[]> {
  if (!name.uri || catalog.namespaces.get(name.prefix) === name.uri) return [spellingOf(name)];
  const bound = [...catalog.namespaces].filter(([, uri]) => uri === name.uri).map(([workspace]) => workspace);
  const spellings = bound.map((workspace) => `${workspace}:${name.local}`);
  for (const workspace of bound) if (await access.seesWorkspace(action, workspace)) return spellings;
  // A URI that is no workspace's, such as the request's own default namespace, says nothing. Nor may a hidden one's.
  return [...spellings, spellingOf(name)];
}

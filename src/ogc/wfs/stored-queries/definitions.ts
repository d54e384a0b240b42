import type { Catalog } from '../../../catalog/model.js';
import type { Action } from '../../../policy/model.js';
import { TaskQueue } from '../../../util/task-queue.js';
import { parseXml } from '../../../xml/parse.js';
import { attributeOf, childrenOf, descendantsOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { fetchDocument } from '../../capabilities/document.js';
import { canRead } from '../../decision.js';
import type { OgcContext } from '../../model.js';
import { Challenge, Refusal } from '../../refusal.js';
import { wfsPath } from '../endpoint.js';
import { readTypeName, resolveLayer, wfsAction, type TypeName } from '../names.js';

export const byIdQueryIds = [
  'urn:ogc:def:query:OGC-WFS::GetFeatureById',
  'http://www.opengis.net/def/query/OGC-WFS/0/GetFeatureById',
];

const describing = new TaskQueue();

export interface StoredQuery {
  readonly id: string;
  /** Its `StoredQueryDescription`. */
  readonly description: XmlElement;
  /** The workspaces of the types that it names. */
  readonly workspaces: readonly string[];
}

/**
 * The stored queries that the caller may know of: those that name no hidden type or attribute. One whose
 * text is private cannot be limited, so it is left out too. GetFeatureById is the proxy's own.
 */
export async function visibleStoredQueries(operation: string, context: OgcContext): Promise<StoredQuery[]> {
  const xml = await describing.run(() => descriptions(context));
  const visible: StoredQuery[] = [];
  for (const description of childrenOf(parseXml(xml), 'StoredQueryDescription')) {
    const id = description.attributes.id ?? '';
    const workspaces = byIdQueryIds.includes(id)
      ? []
      : await workspacesNamed(description, wfsAction(operation), context);
    if (workspaces) visible.push({ id, description, workspaces });
  }
  return visible;
}

/**
 * GeoServer has one description of GetFeatureById, which concurrent answers take from each other. The loser
 * lacks it, or fails. So this process asks in turn, and asks again in case another process came between.
 */
async function descriptions(context: OgcContext, attemptsLeft = 3): Promise<string> {
  const params = { service: 'WFS', version: '2.0.0', request: 'DescribeStoredQueries' };
  try {
    const { xml } = await fetchDocument({ path: wfsPath(context), params }, context.send);
    if (attemptsLeft === 1 || byIdQueryIds.some((id) => xml.includes(id))) return xml;
  } catch (error) {
    if (attemptsLeft === 1 || !(error instanceof Refusal)) throw error;
  }
  return descriptions(context, attemptsLeft - 1);
}

export function unknownStoredQuery(id: string): Refusal {
  return new Refusal('PARAMETER_INVALID', `No such stored query: ${id}`, {
    locator: 'STOREDQUERY_ID',
  });
}

/** `undefined` if the description tells of anything that the caller may not know. */
async function workspacesNamed(
  description: XmlElement,
  action: Action,
  context: OgcContext,
): Promise<string[] | undefined> {
  const elements = [...descendantsOf(description)];
  if (!elements.some(({ name }) => name === 'Query')) return undefined;
  const references = elements
    .filter(({ name }) => name === 'ValueReference' || name === 'PropertyName')
    .map(textOf);
  const attributes = references.filter(isFixed).map((reference) => reference.replace(/^.*[/:]|\[1\]$/g, ''));
  const workspaces: string[] = [];
  for (const name of elements.flatMap(typeNamesOf)) {
    const resolved = await resolveLayer(
      withKnownPrefix(name, context.catalog),
      { action, wants: 'metadata' },
      context,
    ).catch(unlessChallenge);
    if (!resolved) return undefined;
    const { published, decision } = resolved;
    if (decision.attributes) {
      const hidden = (await context.catalog.describe(published)).attributes.filter(
        ({ name }) => !canRead(decision, name),
      );
      if (hidden.some(({ name }) => attributes.includes(name))) return undefined;
    }
    workspaces.push(published.workspace);
  }
  return workspaces;
}

/** GeoServer's description drops the prefixes that the query's author declared, so such a name counts as a bare one. */
export function withKnownPrefix(name: TypeName, { namespaces }: Catalog): TypeName {
  return name.uri || namespaces.has(name.prefix) ? name : { prefix: '', local: name.local };
}

function typeNamesOf(element: XmlElement): TypeName[] {
  const names = ['typeNames', 'returnFeatureTypes'].flatMap(
    (key) => attributeOf(element, key)?.match(/[^\s,]+/g) ?? [],
  );
  return names.filter(isFixed).map((name) => readTypeName(name, element.namespaces));
}

function isFixed(text: string): boolean {
  return !text.includes('${');
}

function unlessChallenge(error: unknown): undefined {
  if (error instanceof Challenge) return undefined;
  throw error;
}

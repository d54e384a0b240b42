import { parseXml } from '../../../xml/parse.js';
import { childrenOf, isElement, type XmlElement, type XmlNode } from '../../../xml/tree.js';
import type { OgcContext } from '../../model.js';
import { missingParameter, readParameter } from '../../refusal.js';
import { readXmlQueries } from '../get-feature/parse-xml.js';
import { queryById } from '../query/ids.js';
import type { Query, StoredQueryCall } from '../query/model.js';
import { byIdQueryIds, unknownStoredQuery, visibleStoredQueries, withKnownPrefix } from './definitions.js';

export function isGetFeatureById(query: Query | StoredQueryCall): boolean {
  return query.kind === 'stored' && byIdQueryIds.includes(query.id);
}

/** Writes a stored query out as ordinary ones, which are then limited like any other. The upstream never runs it. */
export async function expandStoredQuery(call: StoredQueryCall, context: OgcContext): Promise<Query[]> {
  const queries = isGetFeatureById(call)
    ? [queryById(textOfParameter(call, 'ID'))]
    : await writtenOut(call, context);
  return queries.map((query) => ({ ...query, srsName: call.srsName ?? query.srsName }));
}

async function writtenOut(call: StoredQueryCall, context: OgcContext): Promise<Query[]> {
  const stored = (await visibleStoredQueries('GetFeature', context)).find(({ id }) => id === call.id);
  if (!stored) throw unknownStoredQuery(call.id);
  const texts = childrenOf(stored.description, 'QueryExpressionText');
  const queries = texts.flatMap((text) => readXmlQueries(filledIn(text, call)));
  return queries
    .filter((query) => query.kind === 'query')
    .map((query) => ({ ...query, names: query.names.map((name) => withKnownPrefix(name, context.catalog)) }));
}

const placeholder = /\$\{([^{}]*)\}/g;

/** GeoServer pastes a parameter into the query's text. Here it goes into the tree, so that text stays text. */
function filledIn(element: XmlElement, call: StoredQueryCall): XmlElement {
  const fill = (text: string): string =>
    text.replace(placeholder, (_, name: string) => textOfParameter(call, name));
  // GeoServer's description puts a parameter before its sibling elements, though it stood after them.
  const inOrder = element.children.toSorted((a, b) => Number(isElement(b)) - Number(isElement(a)));
  const children = inOrder.flatMap((child): readonly XmlNode[] => {
    if (isElement(child)) return [filledIn(child, call)];
    const alone = /^\$\{([^{}]*)\}$/.exec(child.trim())?.[1];
    const elements = alone === undefined ? [] : elementsOfParameter(call, alone);
    return elements.length > 0 ? elements : [fill(child)];
  });
  const attributes = Object.fromEntries(
    Object.entries(element.attributes).map(([name, value]) => [name, fill(value)]),
  );
  return { ...element, attributes, children };
}

function nodesOfParameter({ parameters }: StoredQueryCall, name: string): readonly XmlNode[] {
  const nodes = parameters.get(name.toUpperCase());
  if (!nodes) throw missingParameter(name);
  return nodes;
}

function textOfParameter(call: StoredQueryCall, name: string): string {
  return nodesOfParameter(call, name)
    .flatMap((node) => (isElement(node) ? [] : node))
    .join('')
    .trim();
}

/** A geometry is an element in an XML request, and XML text in a key-value pair. */
function elementsOfParameter(call: StoredQueryCall, name: string): XmlElement[] {
  const text = textOfParameter(call, name);
  if (!/^<(?:\w+:)?(?:Envelope|Box|Point|LineString|Curve|Polygon|Surface|Multi|Time)/.test(text)) {
    return nodesOfParameter(call, name).filter(isElement);
  }
  return [readParameter(name, () => parseXml(text))];
}

import { allOf } from '../../../filter/build.js';
import { readFilter } from '../../../filter/xml/read.js';
import { attributeOf, childOf, childrenOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { missingParameter, readParameter } from '../../refusal.js';
import { readTypeName } from '../names.js';
import { optionsOfElement } from '../options.js';
import { typesNamedByIds } from '../query/ids.js';
import type { Query, SortKey, StoredQueryCall } from '../query/model.js';
import { namedProperties } from './parse-kvp.js';

/** The queries among an element's children. */
export function readXmlQueries(parent: XmlElement): (Query | StoredQueryCall)[] {
  const queries = childrenOf(parent).flatMap((child): (Query | StoredQueryCall)[] => {
    if (child.name === 'StoredQuery') return [readStoredQueryCall(child)];
    return child.name === 'Query' ? readQuery(child) : [];
  });
  if (queries.length === 0) throw missingParameter('Query');
  return queries;
}

function readQuery(element: XmlElement): Query[] {
  const options = optionsOfElement(element);
  const filter = allOf(
    childrenOf(element, 'Filter').map((child) => readParameter('Filter', () => readFilter(child))),
  );
  const query = {
    kind: 'query',
    aliases: options.get('ALIASES')?.split(/\s+/) ?? [],
    filter,
    propertyNames: namedProperties(
      childrenOf(element, 'PropertyName').flatMap((child) => textOf(child) || []),
    ),
    sortBy: childrenOf(element, 'SortBy').flatMap((sortBy) => childrenOf(sortBy).map(readSortKey)),
    srsName: options.get('SRSNAME'),
  } as const;

  const written = options.get('TYPENAMES') ?? options.get('TYPENAME');
  if (written !== undefined) {
    return [{ ...query, names: splitNames(written).map((name) => readTypeName(name, element.namespaces)) }];
  }
  const named = typesNamedByIds(filter);
  if (named.length === 0) throw missingParameter('typeNames');
  return named.map((name) => ({ ...query, names: [name] }));
}

/** A space separates the names of a join, unless only the first word has a prefix: that is one name with a space. */
function splitNames(written: string): string[] {
  const words = written.split(/[\s,]+/).filter((word) => word !== '');
  return words.findLastIndex((word) => word.includes(':')) === 0 ? [written] : words;
}

function readSortKey(property: XmlElement): SortKey {
  return {
    name: textOf(childOf(property, 'ValueReference') ?? childOf(property, 'PropertyName')),
    descending: /^d/i.test(textOf(childOf(property, 'SortOrder'))),
  };
}

function readStoredQueryCall(element: XmlElement): StoredQueryCall {
  const id = attributeOf(element, 'id');
  if (!id) throw missingParameter('id');
  const parameters = new Map(
    childrenOf(element, 'Parameter').map((child) => [
      attributeOf(child, 'name')?.toUpperCase() ?? '',
      child.children,
    ]),
  );
  return { kind: 'stored', id, parameters };
}

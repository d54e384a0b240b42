import { limits } from '../../limits.js';
import { InputError } from '../../text/input-error.js';
import { parseXml } from '../../xml/parse.js';
import { attributeOf, isElement, type XmlElement } from '../../xml/tree.js';
import { allOf, anyOf, compare, idFilter, include, not } from '../build.js';
import { spatialOperators, type ComparisonOperator, type Filter } from '../model.js';
import { temporalRelations } from '../time.js';
import { checkDepth } from '../walk.js';
import { byElement, comparisonElements } from './names.js';
import { filterError, located, onlyChildOf, operandsOf, pairIn, readExpression } from './read-expression.js';
import { readBbox, readDistance, readSpatial } from './read-spatial.js';
import { readTemporal } from './read-temporal.js';

export { readExpression };

const comparisons = byElement<ComparisonOperator>(comparisonElements);

/** With the attribute that holds the id. */
const idElements = new Map([
  ['FeatureId', 'fid'],
  ['GmlObjectId', 'id'],
  ['ResourceId', 'rid'],
]);

/**
 * Reads a `Filter` of OGC Filter 1.0, 1.1 or 2.0, by local names, so that versions may mix. What GeoServer
 * would skip, and then match every row, is an error: an empty filter, an unknown element, and two
 * conditions side by side.
 * @throws InputError
 */
export function readFilter(element: XmlElement): Filter {
  if (element.name !== 'Filter') throw filterError(element, 'is not a Filter');
  return checkDepth(readSole(element), () => element.position);
}

/** Reads the `FILTER` parameter: one document, or `(xml)(xml)`, where `()` is no filter. */
export function parseFilterList(text: string): Filter[] {
  const options = { maxElements: limits.xmlElements };
  if (!text.trimStart().startsWith('(')) return [readParameter(parseXml(text, options))];
  // As the content of one element, brackets inside the filters cannot be mistaken for those around them.
  const { children } = parseXml(`<list>${text.replace(/\(\s*<\?xml\s[^<>]*>/g, '(')}</list>`, options);
  const elements = children.filter(isElement);
  const shape = children
    .map((node) => (isElement(node) ? '<' : node.replaceAll('<', '?').replace(/\s/g, '')))
    .join('');
  const slots = shape.match(/\(<?\)/g) ?? [];
  if (slots.join('') !== shape) throw new InputError('A list of filters is written (<Filter>…</Filter>)(…)');
  const filters = elements.map(readParameter).reverse();
  return slots.map((slot) => (slot !== '()' && filters.pop()) || include);
}

/** OWSLib's manual has its users send a condition without the `Filter` around it, and GeoServer takes that. */
function readParameter(element: XmlElement): Filter {
  if (element.name === 'Filter') return readFilter(element);
  return checkDepth(readCondition(element), () => element.position);
}

/** One condition, or a list of ids. */
function readSole(parent: XmlElement): Filter {
  const children = operandsOf(parent);
  if (children.length === 0) throw filterError(parent, 'is empty');
  if (children.every(({ name }) => idElements.has(name))) return idFilter(children.map(readId));
  if (children.length > 1) throw filterError(parent, 'holds several conditions: join them with And or Or');
  return readCondition(onlyChildOf(parent));
}

function readCondition(element: XmlElement): Filter {
  return located(element, () => {
    switch (element.name) {
      case 'And':
        return allOf(conditionsIn(element).map(readCondition));
      case 'Or': {
        const children = conditionsIn(element);
        const ids = children.filter(({ name }) => idElements.has(name));
        const rest = children.filter(({ name }) => !idElements.has(name));
        return anyOf(idFilter(ids.map(readId)), rest.map(readCondition));
      }
      case 'Not':
        return not(readSole(element));
      default:
        return idElements.has(element.name)
          ? idFilter([readId(element)])
          : checkDepth(readPredicate(element));
    }
  });
}

function conditionsIn(element: XmlElement): XmlElement[] {
  const children = operandsOf(element);
  if (children.length === 0) throw filterError(element, 'is empty');
  return children;
}

function readId(element: XmlElement): string {
  const name = idElements.get(element.name) ?? '';
  const id = attributeOf(element, name)?.trim();
  if (!id) throw filterError(element, `needs the attribute ${name}`);
  return id;
}

function readPredicate(element: XmlElement): Filter {
  const { name } = element;
  const comparison = comparisons.get(name);
  if (comparison) return readComparison(element, comparison);
  const spatial = spatialOperators.find((operator) => operator === name);
  if (spatial) return readSpatial(element, spatial);
  if (temporalRelations.has(name)) return readTemporal(element);
  switch (name) {
    case 'PropertyIsLike':
      return readLike(element);
    case 'PropertyIsBetween':
      return readBetween(element);
    case 'PropertyIsNull':
    case 'PropertyIsNil':
      return { kind: 'null', subject: readExpression(onlyChildOf(element)) };
    case 'BBOX':
      return readBbox(element);
    case 'DWithin':
    case 'Beyond':
      return readDistance(element, name);
    case 'Function':
      return compare(readExpression(element), '=', { kind: 'boolean', value: true });
    default:
      throw filterError(element, 'is not a filter operator');
  }
}

function ignoresCase(element: XmlElement): boolean {
  const matchCase = element.attributes.matchCase?.trim().toLowerCase() ?? 'true';
  if (!/^(true|false|1|0)$/.test(matchCase)) throw filterError(element, 'needs true or false for matchCase');
  return matchCase === 'false' || matchCase === '0';
}

function readComparison(element: XmlElement, operator: ComparisonOperator): Filter {
  const [first, second] = pairIn(element);
  const plain = compare(readExpression(first), operator, readExpression(second));
  const foldsCase = ignoresCase(element) && (operator === '=' || operator === '<>');
  const filter: Filter = foldsCase ? { ...plain, ignoreCase: true } : plain;
  if (operator !== '<>') return filter;
  // Unlike ECQL's `<>`, this operator fails for a null in a database.
  const named = [plain.left, plain.right].filter((operand) => operand.kind === 'attribute');
  return allOf(
    filter,
    named.map((subject) => not({ kind: 'null', subject })),
  );
}

function readBetween(element: XmlElement): Filter {
  const [subject, lower, upper, extra] = operandsOf(element);
  if (!subject || lower?.name !== 'LowerBoundary' || upper?.name !== 'UpperBoundary' || extra) {
    throw filterError(element, 'needs an expression, a LowerBoundary and an UpperBoundary');
  }
  return {
    kind: 'between',
    subject: readExpression(subject),
    lower: readExpression(onlyChildOf(lower)),
    upper: readExpression(onlyChildOf(upper)),
  };
}

function readLike(element: XmlElement): Filter {
  const [subject, literal] = pairIn(element).map(readExpression);
  if (!subject || literal?.kind !== 'string') throw filterError(element, 'needs an expression and a Literal');
  return {
    kind: 'like',
    subject,
    pattern: sqlPattern(literal.value, element),
    ignoreCase: ignoresCase(element),
  };
}

/** Rewrites a pattern from the element's own wildcards to `%`, `_` and `\`. */
function sqlPattern(pattern: string, element: XmlElement): string {
  const { wildCard = '*', singleChar = '.', escape = '!', escapeChar = escape } = element.attributes;
  if ([wildCard, singleChar, escapeChar].some((mark) => [...mark].length > 1)) {
    throw filterError(element, 'needs single characters for wildCard, singleChar and escapeChar');
  }
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    if (!escaped && character === escapeChar) {
      escaped = true;
      continue;
    }
    if (!escaped && character === wildCard) result += '%';
    else if (!escaped && character === singleChar) result += '_';
    else result += '%_\\'.includes(character) ? `\\${character}` : character;
    escaped = false;
  }
  if (escaped) throw filterError(element, 'has a pattern that ends in its escape character');
  return result;
}

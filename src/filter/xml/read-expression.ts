import { isGeometryElement, readGeometry } from '../../gml/read.js';
import { InputError } from '../../text/input-error.js';
import { childrenOf, rawTextOf, textOf, type XmlElement } from '../../xml/tree.js';
import { attribute, call, text } from '../build.js';
import { geometryLiteral } from '../literals.js';
import type { ArithmeticOperator, Expression } from '../model.js';
import { arithmeticElements, byElement } from './names.js';

const arithmetic = byElement<ArithmeticOperator>(arithmeticElements);

/**
 * Reads an expression of any version. Any function name is taken: binding checks them.
 * @throws InputError
 */
export function readExpression(element: XmlElement): Expression {
  const operator = arithmetic.get(element.name);
  if (operator) {
    const [left, right] = pairIn(element);
    return { kind: 'arithmetic', operator, left: readExpression(left), right: readExpression(right) };
  }
  if (isGeometryElement(element)) {
    const { geometry, srsName } = readGeometry(element);
    return located(element, () => geometryLiteral(geometry, srsName));
  }
  switch (element.name) {
    case 'PropertyName':
    case 'ValueReference':
      if (childrenOf(element).length > 0) throw filterError(element, 'holds a name and no elements');
      return attribute(textOf(element));
    case 'Literal':
      return childrenOf(element).length > 0
        ? readExpression(onlyChildOf(element))
        : text(valueTextOf(element));
    case 'Function':
      return call(requiredAttribute(element, 'name'), operandsOf(element).map(readExpression));
    default:
      throw filterError(element, 'is not an expression');
  }
}

/** GeoServer trims a value, unless it is CDATA. */
export function valueTextOf(element: XmlElement): string {
  return element.cdata ? rawTextOf(element) : textOf(element);
}

export function filterError(element: XmlElement, reason: string): InputError {
  return new InputError(`${element.name} ${reason}`, element.position);
}

/** Gives the element's position to an error that has none. */
export function located<T>(element: XmlElement, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.position
      ? new InputError(error.reason, element.position)
      : error;
  }
}

function requiredAttribute(element: XmlElement, name: string): string {
  const value = element.attributes[name]?.trim();
  if (!value) throw filterError(element, `needs the attribute ${name}`);
  return value;
}

/** The child elements. Text between them would be silently lost, so it is an error. */
export function operandsOf(element: XmlElement): XmlElement[] {
  if (textOf(element) !== '') throw filterError(element, 'cannot hold text');
  return childrenOf(element);
}

export function onlyChildOf(element: XmlElement): XmlElement {
  const [only, extra] = operandsOf(element);
  if (!only || extra) throw filterError(element, 'needs exactly one element');
  return only;
}

export function pairIn(element: XmlElement): [XmlElement, XmlElement] {
  const [first, second, extra] = operandsOf(element);
  if (!first || !second || extra) throw filterError(element, 'needs exactly two operands');
  return [first, second];
}

import type { Position } from 'geojson';
import { limits } from '../limits.js';
import { InputError } from '../text/input-error.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../xml/tree.js';

const numberPattern = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** What any geometry may carry beside its shape. */
const descriptive = new Set([
  'name',
  'description',
  'descriptionReference',
  'identifier',
  'metaDataProperty',
]);

export function partsOf(element: XmlElement): XmlElement[] {
  return childrenOf(element).filter((child) => !descriptive.has(child.name));
}

export function gmlError(element: XmlElement, reason: string): InputError {
  return new InputError(`Invalid gml:${element.name}: ${reason}`, element.position);
}

export function tooManyVertices(element: XmlElement): InputError {
  return gmlError(element, `it has more vertices than the limit of ${limits.vertices}`);
}

/** The `srsDimension` that holds on an element. */
export function dimensionOf(element: XmlElement, inherited: number): number {
  const declared = element.attributes.srsDimension ?? element.attributes.dimension;
  if (declared === undefined) return inherited;
  if (!/^\s*[234]\s*$/.test(declared)) throw gmlError(element, 'srsDimension must be 2, 3 or 4');
  return Number(declared);
}

/** The positions that an element's children hold, in any of GML's spellings. */
export function positionsIn(parent: XmlElement, dimension: number): Position[] {
  return partsOf(parent).flatMap((child): Position[] => {
    switch (child.name) {
      case 'pos':
      case 'lowerCorner':
      case 'upperCorner':
        return textOf(child) === '' ? [] : [position(child, textOf(child).split(/\s+/, 5))];
      case 'posList':
        return readPosList(child, dimensionOf(child, dimension));
      case 'coordinates':
        return readCoordinates(child);
      case 'coord':
        return [
          position(
            child,
            ['X', 'Y', 'Z'].flatMap((axis) => textOf(childOf(child, axis)) || []),
          ),
        ];
      case 'Point':
      case 'pointProperty':
      case 'pointRep':
        return positionsIn(child, dimension);
      default:
        throw gmlError(parent, `it cannot hold ${child.name}`);
    }
  });
}

function readPosList(element: XmlElement, declared: number): Position[] {
  const words = wordsOf(element, textOf(element), /\s+/, declared);
  // GeoServer can declare three dimensions and list two.
  const dimension = words.length % declared === 0 ? declared : 2;
  const positions: Position[] = [];
  for (let at = 0; at < words.length; at += dimension) {
    positions.push(position(element, words.slice(at, at + dimension)));
  }
  return positions;
}

function readCoordinates(element: XmlElement): Position[] {
  const { cs = ',', ts = ' ', decimal = '.' } = element.attributes;
  if (new Set([cs, ts, decimal, '']).size < 4) throw gmlError(element, 'cs, ts and decimal must differ');
  const separator = (mark: string): string | RegExp => (mark.trim() === '' ? /\s+/ : mark);
  // Writers pad the comma, which must not end the tuple.
  const text = cs.trim() === '' ? textOf(element) : wordsOf(element, textOf(element), cs, 3).join(cs);
  return wordsOf(element, text, separator(ts), 1).map((tuple) =>
    position(
      element,
      tuple.split(separator(cs), 5).map((word) => word.trim().replace(decimal, '.')),
    ),
  );
}

/** Stops at the limit on vertices, before any number is read. */
function wordsOf(element: XmlElement, text: string, separator: string | RegExp, perVertex: number): string[] {
  const most = limits.vertices * perVertex;
  const words = text === '' ? [] : text.split(separator, most + 2);
  if (words.length > most + 1) throw tooManyVertices(element);
  return words.map((word) => word.trim());
}

/** Keeps Z, unless it is the NaN that stands for none, and drops M. */
function position(element: XmlElement, words: readonly string[]): Position {
  if (words.length < 2 || words.length > 4) throw gmlError(element, 'a position has two or three numbers');
  return words.slice(0, words[2] === 'NaN' ? 2 : 3).map((word) => {
    const value = numberPattern.test(word) ? Number(word) : NaN;
    if (!Number.isFinite(value)) throw gmlError(element, `${word.slice(0, 40)} is not a number`);
    return value;
  });
}

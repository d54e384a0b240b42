import { childOf, textOf, type XmlElement } from '../../xml/tree.js';
import type { Filter } from '../model.js';
import { readInstant, relateInTime, shift, type Period } from '../time.js';
import { filterError, pairIn, readExpression } from './read-expression.js';

/** What an operator becomes when its operands change places. */
const converses = new Map(
  [
    ['Before', 'After'],
    ['During', 'TContains'],
    ['Begins', 'BegunBy'],
    ['Ends', 'EndedBy'],
    ['Meets', 'MetBy'],
    ['TOverlaps', 'OverlappedBy'],
  ].flatMap(([a = '', b = '']): [string, string][] => [
    [a, b],
    [b, a],
  ]),
);

export function readTemporal(element: XmlElement): Filter {
  const [first, second] = pairIn(element);
  const timeFirst = /^(TimeInstant|TimePeriod|Literal)$/.test(first.name);
  const [subject, time] = timeFirst ? [second, first] : [first, second];
  const relation = timeFirst ? (converses.get(element.name) ?? element.name) : element.name;
  return relateInTime(relation, readExpression(subject), readPeriod(time));
}

function readPeriod(element: XmlElement): Period {
  switch (element.name) {
    case 'Literal': {
      const wrapped = childOf(element, 'TimePeriod') ?? childOf(element, 'TimeInstant');
      if (wrapped) return readPeriod(wrapped);
      const [begin = '', end = begin] = textOf(element).split('/');
      return {
        begin: readInstant(begin),
        end: /^P/i.test(end) ? shift(readInstant(begin), end, 1) : readInstant(end),
      };
    }
    case 'TimeInstant': {
      const instant = readInstant(textOf(childOf(element, 'timePosition')));
      return { begin: instant, end: instant };
    }
    case 'TimePeriod':
      return { begin: readEdge(element, 'begin'), end: readEdge(element, 'end') };
    default:
      throw filterError(element, 'is not a TimeInstant or a TimePeriod');
  }
}

function readEdge(period: XmlElement, edge: 'begin' | 'end'): string {
  const position = childOf(period, `${edge}Position`) ?? childOf(period, edge, 'TimeInstant', 'timePosition');
  if (!position) throw filterError(period, `needs its ${edge}`);
  return readInstant(textOf(position));
}

import type { Expression } from '../../../filter/model.js';
import { arithmeticElements } from '../../../filter/xml/names.js';
import { verbatim, writeFilter } from '../../../filter/xml/write.js';
import { printWkt } from '../../../geometry/wkt.js';
import type { XmlElement } from '../../../xml/tree.js';
import { element, type Content, type Markup } from '../../../xml/write.js';
import { readParameter } from '../../refusal.js';
import type { SldVersion } from '../model.js';
import { restrictStyle, type StyledData } from './restrict.js';
import { readStyle, type Part, type StyleNode } from './style.js';

export interface StyleTarget extends StyledData {
  readonly version: SldVersion;
}

/**
 * Writes a client's `UserStyle` anew from a typed value. The result cannot make GeoServer fetch a URL or
 * read another layer, and reads nothing that the caller may not.
 */
export function rebuildStyle(style: XmlElement, target: StyleTarget): Markup {
  const { version } = target;
  return readParameter('SLD_BODY', () =>
    writeNode(restrictStyle(readStyle(style, version), target), version),
  );
}

function writeNode({ name, attributes, children, value, filter }: StyleNode, version: SldVersion): Markup {
  if (filter) return writeFilter(filter, version === '1.0.0' ? '1.0' : '1.1');
  const inSld = version === '1.0.0' || name === 'UserStyle' || name === 'IsDefault';
  return element(
    inSld ? name : `se:${name}`,
    attributes,
    value.map(writePart),
    children.map((child) => writeNode(child, version)),
  );
}

function writePart(part: Part): Content {
  if (part.kind !== 'text') return writeExpression(part);
  return part.exact ? verbatim(part.value) : part.value;
}

function writeExpression(one: Expression): Markup {
  switch (one.kind) {
    case 'attribute':
      return element('ogc:PropertyName', {}, one.name);
    case 'call':
      return element('ogc:Function', { name: one.name }, one.args.map(writeExpression));
    case 'arithmetic':
      return element(
        `ogc:${arithmeticElements[one.operator]}`,
        {},
        [one.left, one.right].map(writeExpression),
      );
    case 'geometry':
      return element('ogc:Literal', {}, printWkt(one.geometry));
    default:
      return element('ogc:Literal', {}, verbatim(String(one.value)));
  }
}

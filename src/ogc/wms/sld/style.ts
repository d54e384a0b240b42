import { attribute } from '../../../filter/build.js';
import type { Expression, Filter } from '../../../filter/model.js';
import { checkDepth } from '../../../filter/walk.js';
import { readExpression, readFilter } from '../../../filter/xml/read.js';
import { InputError } from '../../../text/input-error.js';
import { attributeOf, childrenOf, isElement, textOf, type XmlElement } from '../../../xml/tree.js';
import type { SldVersion } from '../model.js';
import { inlineImageTypes, productionOf, type ValueKind } from './grammar.js';

/** One element of a style, holding only what the grammar has room for. */
export interface StyleNode {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly StyleNode[];
  /** GeoServer joins the parts. */
  readonly value: readonly Part[];
  readonly filter?: Filter;
}

export type Part = Text | Expression;

export interface Text {
  readonly kind: 'text';
  readonly value: string;
  /** Whether GeoServer is to leave its white space alone. */
  readonly exact?: boolean;
}

/**
 * Reads a `UserStyle` by the grammar. An element that the grammar has no place for is left out, as
 * GeoServer leaves it out. The result names no URL and no file outside the server's styles.
 * @throws InputError
 */
export function readStyle(style: XmlElement, version: SldVersion): StyleNode {
  return readNode(style, 'UserStyle', '', version);
}

export function styleNode(name: string, value: readonly Part[]): StyleNode {
  return { name, attributes: {}, children: [], value };
}

export function childNamed({ children }: StyleNode, name: string): StyleNode | undefined {
  return children.find((child) => child.name === name);
}

/** What a parameter or a vendor option sets, in lower case. */
export function settingOf({ attributes }: Pick<StyleNode, 'attributes'>): string {
  return attributes.name?.trim().toLowerCase() ?? '';
}

/** `undefined` for a value that is computed. */
export function constantOf(value: readonly Part[] = []): string | undefined {
  const texts = value.map((part) =>
    part.kind === 'text' || part.kind === 'string' ? part.value : undefined,
  );
  return texts.includes(undefined) ? undefined : texts.join('').trim();
}

function readNode(element: XmlElement, name: string, parent: string, version: SldVersion): StyleNode {
  const production = productionOf(name, parent);
  const attributes = Object.fromEntries(
    production.attributes.flatMap((key) => {
      const value = attributeOf(element, key.replace('xlink:', ''));
      return value === undefined ? [] : [[key, checkedAttribute(value, name)]];
    }),
  );
  const children = readChildren(element, name, parent, version);
  // GeoServer takes the name of a font for a URL or a file when it looks like one.
  const isFamily = parent === 'Font' && !/^font-(size|style|weight)$/.test(settingOf({ attributes }));
  const kind = isFamily ? 'font' : production.value;
  if (kind === 'filter') {
    return { ...styleNode(name, []), filter: readFilter(asRendererReads(element, version)) };
  }
  const isTextAlone = kind === 'prose' || production.children.size > 0;
  const own = isTextAlone ? { ...element, children: [textOf(element)], cdata: undefined } : element;
  const value = kind ? checkedValue(readParts(own, version), kind, name) : [];
  return withLocalImages({ name, attributes, children, value });
}

function readChildren(element: XmlElement, name: string, parent: string, version: SldVersion): StyleNode[] {
  const places = productionOf(name, parent).children;
  const isOld = version === '1.0.0';
  const placed = childrenOf(element).flatMap((child) => {
    const place = places.get(child.name.toLowerCase());
    // Only the reader of 1.0 ignores letter case, and knows transformations.
    if (!place || (!isOld && (place.name !== child.name || place.name === 'Transformation'))) return [];
    const isBlank = childrenOf(child).length === 0 && textOf(child) === '';
    return isBlank && /^(Filter|Geometry|Transformation)$/.test(place.name) ? [] : [{ child, ...place }];
  });
  // Of a repeated element, 1.0 takes the last and 1.1 the first.
  const taken = new Map((isOld ? placed : placed.toReversed()).map(({ name, child }) => [name, child]));
  return placed
    .filter((place) => place.repeats || taken.get(place.name) === place.child)
    .map((place) => readNode(place.child, place.name, name, version));
}

function readParts(element: XmlElement, version: SldVersion): Part[] {
  return element.children.map((child, index) =>
    isElement(child)
      ? checkDepth(readExpression(asRendererReads(child, version)))
      : { kind: 'text', value: child, exact: element.cdata?.has(index) },
  );
}

/** Unlike a query, a style draws a null as unequal to any value, and in 1.0 keeps the spaces of a literal. */
function asRendererReads(element: XmlElement, version: SldVersion): XmlElement {
  if (element.name === 'Literal' && version === '1.0.0' && textOf(element) !== '') {
    return { ...element, cdata: new Set() };
  }
  const children = element.children.map((one) => (isElement(one) ? asRendererReads(one, version) : one));
  return element.name === 'PropertyIsNotEqualTo'
    ? { ...element, name: 'Not', children: [{ ...element, name: 'PropertyIsEqualTo', children }] }
    : { ...element, children };
}

const markName =
  /^(?:[\w-]*|(?:shape|extshape|qgis|wkt|windbarbs):\/\/[\w\s#(),.?=&[\]+-]*|ttf:\/\/[\p{L}\p{N}\s#_+-]*)$/iu;

function checkedValue(parts: Part[], kind: Exclude<ValueKind, 'filter'>, name: string): Part[] {
  if (kind === 'expression' || kind === 'prose') return parts;
  if (kind === 'geometry') return [geometryOf(parts)];
  const value = constantOf(parts);
  if (kind === 'font' && !/^[\p{L}\p{N} _,'"-]*$/u.test(value ?? '/')) {
    throw new InputError('a font must be given by its name');
  }
  if (value === undefined) throw new InputError(`${name} must be plain text`);
  if (kind === 'mark') checkMark(value);
  if (kind === 'number' && !Number.isFinite(Number(value))) throw new InputError(`${name} must be a number`);
  return [{ kind: 'text', value: withoutEmbedded(value) }];
}

/** Bare text can mean an attribute to GeoServer, so it is checked as one. */
function geometryOf(parts: readonly Part[]): Expression {
  const [only, extra] = parts.filter((part) => part.kind !== 'text' || part.value.trim() !== '');
  if (!extra && only?.kind === 'text') return attribute(only.value.trim());
  if (!extra && (only?.kind === 'attribute' || only?.kind === 'call')) return only;
  throw new InputError('Geometry must be one property or one function');
}

function checkMark(name: string): void {
  if (!markName.test(name)) throw new InputError(`the mark ${name.slice(0, 80)} is not accepted`);
}

/** The one embedded expression that is taken: a colour map's variable, with a constant for its default. */
const variable = /^\$\{\s*env\(\s*'(?!GSUSER')\w+'\s*(?:,\s*(?:'[\w #.+-]*'|-?[\d.]+)\s*)?\)\s*\}$/i;

function checkedAttribute(value: string, element: string): string {
  const isChecked = element === 'OnlineResource' || (element === 'ColorMapEntry' && variable.test(value));
  return isChecked ? value.trim() : withoutEmbedded(value);
}

/** GeoServer runs what stands in `${…}` as CQL. */
export function withoutEmbedded(value: string): string {
  if (value.includes('${')) throw new InputError('embedded expressions are not accepted');
  return value;
}

/** Beside the server's own styles. An SVG may have parameters. */
const iconPath = /^(?:[\w-]+\/){0,8}[\w-]+\.(?:png|gif|jpe?g|svg(?:\?[\w%=&.#-]*)?)$/i;

function withLocalImages(node: StyleNode): StyleNode {
  const linkOf = (one: StyleNode): string | undefined => {
    const resource = childNamed(one, 'OnlineResource');
    return resource && (resource.attributes['xlink:href'] ?? '');
  };
  if (node.name === 'Mark') checkMark(linkOf(node) ?? '');
  if (childNamed(node, 'InlineContent')) {
    const format = constantOf(childNamed(node, 'Format')?.value) ?? '';
    if (!inlineImageTypes.has(format.toLowerCase())) {
      throw new InputError('inline graphics must be PNG, JPEG or GIF');
    }
  }
  const isLocal = (one: StyleNode): boolean =>
    one.name !== 'ExternalGraphic' || linkOf(one) === undefined || iconPath.test(linkOf(one) ?? '');
  if (node.children.every(isLocal)) return node;
  // QGIS names its own files, and after them a mark for a server that cannot have those.
  if (childNamed(node, 'Mark')) return { ...node, children: node.children.filter(isLocal) };
  throw new InputError(
    "the map server may not fetch a URL; name an image in the server's styles folder, or inline it",
  );
}

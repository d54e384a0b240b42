import type { LayerDetail } from '../../../catalog/model.js';
import { resolveAttribute } from '../../../filter/bind.js';
import { isKnownFunction } from '../../../filter/functions.js';
import { attributeOf, childrenOf, isElement, rawTextOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { element, type Attributes, type Content, type Markup } from '../../../xml/write.js';
import { isHarmless } from '../../filters/shield.js';
import type { Verdict } from '../../model.js';
import { canRead, limitsArea, limitsRows } from '../../verdict.js';
import type { SldVersion } from '../model.js';
import { checkStaysInPlace } from './reach.js';
import { invalidSld } from './read.js';
import { attributes, elements, inlineImageTypes, transformations } from './vocabulary.js';

export interface StyleTarget {
  readonly version: SldVersion;
  readonly detail: LayerDetail;
  readonly verdict: Verdict;
}

interface Place extends StyleTarget {
  readonly parent?: XmlElement;
  /** Below a feature type style with a transformation, whose output has attributes of its own. */
  readonly transformed: boolean;
}

/**
 * Writes a client's `UserStyle` anew, from known elements and functions alone. The result cannot make
 * GeoServer fetch a URL or read another layer, and reads no attribute that the caller may not.
 */
export function rebuildStyle(style: XmlElement, target: StyleTarget): Markup {
  if (target.verdict.clipArea && target.detail.type === 'vector') checkStaysInPlace(style, target.detail);
  return rebuild(style, { ...target, transformed: false });
}

function rebuild(node: XmlElement, place: Place): Markup {
  const vocabulary = elements.get(node.name);
  if (!vocabulary) throw invalidSld(`the element ${node.name} is not accepted`);
  const inSld = vocabulary === 'sld' || (vocabulary === 'se' && place.version === '1.0.0');
  const tag = inSld ? node.name : `${vocabulary}:${node.name}`;
  if (node.name === 'PropertyName') return element(tag, {}, attributeName(plainText(node), place));
  if (node.name === 'OnlineResource') {
    return element(tag, { 'xlink:type': 'simple', 'xlink:href': iconPath(node) });
  }

  check(node, place);
  const transformed = place.transformed || childrenOf(node, 'Transformation').length > 0;
  const below = { ...place, parent: node, transformed };
  const content = node.children.map((child): Content => (isElement(child) ? rebuild(child, below) : child));
  return element(tag, keptAttributes(node), content);
}

function check(node: XmlElement, place: Place): void {
  const option = node.attributes.name?.trim().toLowerCase() ?? '';
  switch (node.name) {
    case 'Function':
      return checkFunction(option, place);
    case 'Filter':
      return checkRuleFilter(node, place);
    case 'Transformation':
      return checkTransformation(place);
    case 'WellKnownName':
      return checkMark(plainText(node));
    case 'ExternalGraphic':
    case 'Mark':
      return checkInlineImage(node);
    case 'VendorOption':
      return option.startsWith('sortby') ? checkSortKeys(node, option, place) : undefined;
    case 'CssParameter':
    case 'SvgParameter':
      // GeoServer takes the name of a font for a URL or a file when it looks like one.
      if (place.parent?.name !== 'Font' || /^font-(size|style|weight)$/.test(option)) return;
      if (!/^[\p{L}\p{N} _,'"-]*$/u.test(literalText(node))) {
        throw invalidSld('a font must be given by its name');
      }
  }
}

function keptAttributes(node: XmlElement): Attributes {
  const kept = Object.entries(node.attributes).filter(([name]) => attributes.has(name));
  if (kept.some(([, value]) => value.includes('${'))) {
    throw invalidSld('embedded expressions are not accepted');
  }
  return {
    ...Object.fromEntries(kept),
    'gml:id': node.name === 'GmlObjectId' ? attributeOf(node, 'id') : undefined,
  };
}

/** A hidden attribute gets the answer that an unknown one gets. */
function attributeName(spelling: string, { detail, verdict, transformed }: Place): string {
  const found = resolveAttribute(spelling, { detail, readable: (name) => canRead(verdict, name) });
  if (found) return found.name;
  const isOwnOutput = transformed || detail.type !== 'vector';
  if (isOwnOutput && verdict.attributes === null && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(spelling)) {
    return spelling;
  }
  throw invalidSld(`the layer has no attribute ${spelling}`);
}

function checkFunction(name: string, { parent, transformed }: Place): void {
  const isProcess = parent?.name === 'Transformation';
  const allowed = isProcess
    ? transformations.has(name)
    : (isKnownFunction(name) && name !== 'property') || (transformed && name === 'parameter');
  if (!allowed) throw invalidSld(`the ${isProcess ? 'transformation' : 'function'} ${name} is not accepted`);
}

/** GeoServer hands a style's filters to the store, where an error could tell what a hidden row holds. */
function checkRuleFilter(filter: XmlElement, { verdict, transformed }: Place): void {
  if (transformed || !limitsRows(verdict)) return;
  const computes = ({ name, attributes }: XmlElement): boolean =>
    /^(?:Add|Sub|Mul|Div)$/.test(name) || (name === 'Function' && !isHarmless(attributes.name?.trim() ?? ''));
  const readsUnder = (node: XmlElement, isComputed: boolean): boolean =>
    node.name === 'PropertyName'
      ? isComputed
      : childrenOf(node).some((child) => readsUnder(child, isComputed || computes(node)));
  if (readsUnder(filter, false)) {
    throw invalidSld("on this layer, a rule's filter cannot compute with attributes: use CQL_FILTER");
  }
}

/** A transformation names attributes in plain strings, and draws what lies in one place in another. */
function checkTransformation({ detail, verdict }: Place): void {
  const movesForbiddenData = detail.type === 'vector' ? verdict.clipArea !== null : limitsArea(verdict);
  if (verdict.attributes !== null || movesForbiddenData) {
    throw invalidSld('rendering transformations are not available on this layer');
  }
}

function checkMark(name: string): void {
  const isBuiltIn = /^(?:[\w-]*|(?:shape|extshape|qgis|wkt|ttf|windbarbs):\/\/[\w\s#(),.?=&[\]+-]*)$/i.test(
    name,
  );
  const namesFile = /^ttf:.*\./i.test(name);
  if (!isBuiltIn || namesFile) throw invalidSld(`the mark ${name.slice(0, 80)} is not accepted`);
}

/** An inline SVG can refer to URLs of its own. */
function checkInlineImage(graphic: XmlElement): void {
  if (childrenOf(graphic, 'InlineContent').length === 0) return;
  const formats = childrenOf(graphic, 'Format').map(plainText);
  if (formats.length === 0 || !formats.every((format) => inlineImageTypes.has(format.toLowerCase()))) {
    throw invalidSld('inline graphics must be PNG, JPEG or GIF');
  }
}

/** Only an image beside the server's own styles. */
function iconPath(resource: XmlElement): string {
  const href = attributeOf(resource, 'href')?.trim() ?? '';
  if (/^(?:[\w-]+\/){0,8}[\w-]+\.(?:png|gif|jpe?g|svg)$/i.test(href)) return href;
  throw invalidSld(
    "the map server may not fetch a URL; name an image in the server's styles folder, or inline it",
  );
}

function checkSortKeys(node: XmlElement, option: string, place: Place): void {
  if (option === 'sortbygroup') return;
  for (const key of plainText(node).split(',')) {
    const name = key
      .trim()
      .replace(/\s(A|D|ASC|DESC)$/i, '')
      .trim();
    if (attributeName(name, place) !== name) throw invalidSld(`the layer has no attribute ${name}`);
  }
}

function plainText(node: XmlElement): string {
  if (node.children.some(isElement)) throw invalidSld(`${node.name} must be plain text`);
  return textOf(node);
}

/** Plain text, or text in `Literal` elements. */
function literalText(node: XmlElement): string {
  const literals = childrenOf(node).map((child) => (child.name === 'Literal' ? plainText(child) : '${'));
  return (rawTextOf(node) + literals.join('')).trim();
}

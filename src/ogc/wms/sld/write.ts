import { xmlns } from '../../../xml/namespaces.js';
import { element, type Markup } from '../../../xml/write.js';
import type { SldVersion } from '../model.js';

export interface NamedLayer {
  readonly name: string;
  readonly style?: string;
  readonly userStyle?: Markup;
}

const namespaces = {
  xmlns: xmlns.sld,
  'xmlns:se': xmlns.se,
  'xmlns:ogc': xmlns.ogc,
  'xmlns:gml': xmlns.gml,
  'xmlns:xlink': xmlns.xlink,
};

/** A document that chooses the layers of a map, in order, with one style each. */
export function writeSld(layers: readonly NamedLayer[], version: SldVersion = '1.0.0'): string {
  const nameTag = version === '1.1.0' ? 'se:Name' : 'Name';
  const content = layers.map(({ name, style, userStyle }) =>
    element(
      'NamedLayer',
      {},
      element(nameTag, {}, name),
      userStyle ?? (style === undefined ? undefined : element('NamedStyle', {}, element(nameTag, {}, style))),
    ),
  );
  return element('StyledLayerDescriptor', { version, ...namespaces }, content).xml;
}

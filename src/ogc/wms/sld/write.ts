import { xmlns } from '../../../xml/namespaces.js';
import { element, type Markup } from '../../../xml/write.js';
import { invalidParameter } from '../../refusal.js';
import type { SldVersion } from '../model.js';

export interface NamedLayer {
  readonly name: string;
  readonly style?: string;
  readonly userStyle?: Markup;
  /** That of `userStyle`, where it is not the client's. */
  readonly version?: SldVersion;
}

const namespaces = {
  xmlns: xmlns.sld,
  'xmlns:se': xmlns.se,
  'xmlns:ogc': xmlns.ogc,
  'xmlns:gml': xmlns.gml,
  'xmlns:xlink': xmlns.xlink,
};

/** A document that chooses the layers of a map, in order, with one style each. */
export function writeSld(layers: readonly NamedLayer[], clientVersion: SldVersion = '1.0.0'): string {
  const styled = layers.filter(({ userStyle }) => userStyle);
  const [version = clientVersion, other] = new Set(styled.map(({ version }) => version ?? clientVersion));
  if (other) throw invalidParameter('SLD_BODY', 'beside this group, styles must be given in SLD 1.0');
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

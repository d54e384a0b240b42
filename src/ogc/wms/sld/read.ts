import { anyOf, include } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { readFilter } from '../../../filter/xml/read.js';
import { limits } from '../../../limits.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { invalidParameter, readParameter, type Refusal } from '../../refusal.js';
import type { ClientSld, LayerRequest, StyledLayer } from '../model.js';
import { tooManyLayers } from '../params/layers.js';

export function invalidSld(reason: string): Refusal {
  return invalidParameter('SLD_BODY', reason);
}

/** Finds the layers of a client's SLD. Their styles are checked later, each against its own layer. */
export function readSld(root: XmlElement): ClientSld {
  if (root.name !== 'StyledLayerDescriptor') throw invalidSld('expected a StyledLayerDescriptor');
  const layers = childrenOf(root).filter(({ name }) => name === 'NamedLayer' || name === 'UserLayer');
  if (layers.length === 0) throw invalidSld('the document has no layers');
  if (layers.length > limits.layers) throw tooManyLayers('SLD_BODY');
  const version = root.attributes.version?.trim().startsWith('1.1') ? '1.1.0' : '1.0.0';
  return { version, library: layers.map(readLayer) };
}

function readLayer(layer: XmlElement): StyledLayer {
  const foreign = childOf(layer, 'RemoteOWS') ?? childOf(layer, 'InlineFeature');
  if (foreign) throw invalidSld(`${foreign.name} is not accepted`);
  const constraints = childOf(layer, 'LayerFeatureConstraints');
  const types = constraints ? childrenOf(constraints, 'FeatureTypeConstraint') : [];
  const typeName = layer.name === 'UserLayer' ? textOf(childOf(types[0], 'FeatureTypeName')) : '';
  return {
    name: typeName || textOf(childOf(layer, 'Name')),
    filter: types.length > 0 ? anyOf(types.map(readConstraint)) : undefined,
    styles: childrenOf(layer).filter(({ name }) => name === 'NamedStyle' || name === 'UserStyle'),
  };
}

function readConstraint(constraint: XmlElement): Filter {
  const filter = childOf(constraint, 'Filter');
  return filter ? readParameter('SLD_BODY', () => readFilter(filter)) : include;
}

/** What a document draws when there is no LAYERS: each layer once for each of its styles. */
export function layersOf(document: readonly StyledLayer[]): LayerRequest[] {
  const layers = document.flatMap(({ name, filter, styles }) =>
    styles.length === 0 ? [{ name, filter }] : styles.map((style) => ({ name, filter, ...choiceOf(style) })),
  );
  if (layers.length > limits.layers) throw tooManyLayers('SLD_BODY');
  return layers;
}

/** The style of a library entry that goes by the name asked for, else its default, else its first. */
export function styleFrom(
  { styles }: StyledLayer,
  name: string | undefined,
): Pick<LayerRequest, 'style' | 'userStyle'> {
  const isWanted = (style: XmlElement): boolean =>
    name === undefined
      ? /^(1|true)$/i.test(textOf(childOf(style, 'IsDefault')))
      : textOf(childOf(style, 'Name')) === name;
  const style = styles.find(isWanted) ?? styles[0];
  return style ? choiceOf(style) : { style: name };
}

function choiceOf(style: XmlElement): Pick<LayerRequest, 'style' | 'userStyle'> {
  return style.name === 'UserStyle'
    ? { userStyle: style }
    : { style: textOf(childOf(style, 'Name')) || undefined };
}

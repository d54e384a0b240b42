import type { XmlElement } from '../../xml/tree.js';
import type { OgcRequest } from '../model.js';
import { Params } from '../params.js';

/** The simple options of a request. In XML they are the root's attributes, named like the keys. */
export function optionsOf({ xml, params }: OgcRequest): Params {
  return xml ? optionsOfElement(xml) : params;
}

/** An element's attributes, whatever their letter case and prefix: OWSLib writes `typenames`, and GeoServer `wfs:typeNames`. */
export function optionsOfElement({ attributes }: XmlElement): Params {
  return Params.of(Object.entries(attributes).map(([name, value]) => [name.replace(/^wfs:/, ''), value]));
}

import { z } from 'zod';
import type { Send } from '../../upstream/model.js';
import { xmlns } from '../../xml/namespaces.js';
import { parseXml } from '../../xml/parse.js';
import { childOf, childrenOf, textOf, type XmlElement } from '../../xml/tree.js';
import { element, serialize } from '../../xml/write.js';
import { splitName } from '../listing.js';
import { parseJson, pathOf } from '../requests.js';
import { ask } from './client.js';
import { drawnLayers } from './drawn.js';

/** A layer's default and alternative styles. Their names have no workspace prefix here. */
async function getStyles(
  send: Send,
  layers: string,
): Promise<{ root: XmlElement; styles: XmlElement[] } | undefined> {
  const { text } = await ask(send, '/wms', {
    service: 'WMS',
    version: '1.1.1',
    request: 'GetStyles',
    layers,
  });
  if (text === undefined) return undefined;
  const root = parseXml(text, { ignoreDoctype: true });
  return { root, styles: childrenOf(root, 'NamedLayer').flatMap((layer) => childrenOf(layer, 'UserStyle')) };
}

const nameOf = (style: XmlElement): string => textOf(childOf(style, 'Name'));

/** The style names of a layer that the WMS capabilities leave out, the default first. */
export async function stylesOfUnlisted(send: Send, layer: string): Promise<string[]> {
  const [first, ...others] = (await getStyles(send, layer))?.styles.map(nameOf) ?? [];
  if (first === undefined) return [];
  return [(await drawnLayers(send, { name: layer }))?.[0]?.style ?? first, ...others];
}

/** A style that is attached to the layer. Should two share a bare name, the result reads what either does. */
export async function attachedStyle(send: Send, style: string, layer: string): Promise<string | undefined> {
  const { root, styles = [] } = (await getStyles(send, layer)) ?? {};
  const matching = styles.filter((one) => nameOf(one) === splitName(style).name);
  if (!root || matching.length === 0) return undefined;
  const namedLayer = { ...root, name: 'NamedLayer', attributes: {}, children: matching };
  return serialize({ ...root, children: [namedLayer] }).xml;
}

const legendShape = z.object({ Legend: z.array(z.object({ rules: z.array(z.unknown()) })).length(1) });
const proseKeys = new Set(['name', 'title', 'abstract', 'url']);

const legendParams = {
  service: 'WMS',
  version: '1.1.1',
  request: 'GetLegendGraphic',
  format: 'application/json',
  strict: 'false',
};

/** A workspace's service knows its own styles and the global ones, and no others. */
export async function hasStyleIn(send: Send, workspace: string, style: string): Promise<boolean> {
  if (style.includes(',')) return false;
  const { refusal } = await ask(send, `${pathOf(workspace)}/wms`, { ...legendParams, style });
  return !refusal?.includes('No such style');
}

export interface LegendSubject {
  readonly style: string;
  /** The layer to draw the legend for, if WMS serves it by name. */
  readonly layer?: string;
  readonly attributes: readonly string[];
}

/** Stands in for a style that no layer has: an SLD that reads each attribute mentioned in its JSON legend. */
export async function styleFromLegend(
  send: Send,
  { style, layer, attributes }: LegendSubject,
): Promise<string | undefined> {
  const { text } = await ask(send, '/wms', { ...legendParams, layer, style });
  if (text === undefined) return undefined;
  const { Legend } = parseJson(text, legendShape, `the legend of ${style}`);
  const rules = JSON.stringify(Legend[0]?.rules, (key, value: unknown) =>
    proseKeys.has(key) ? undefined : value,
  );
  // A raster made from vectors comes from a transformation, which a legend omits; `property` computes a name.
  if (attributes.length > 0 && /"Raster":|property\(/.test(rules)) return undefined;
  const values = rules.replace(/"[\w-]+":/g, '');
  const reads = attributes.filter((name) => values.includes(JSON.stringify(name).slice(1, -1)));
  const label = element(
    'Label',
    {},
    reads.map((name) => element('ogc:PropertyName', {}, name)),
  );
  const content = ['TextSymbolizer', 'Rule', 'FeatureTypeStyle', 'UserStyle', 'NamedLayer'].reduce(
    (inner, name) => element(name, {}, inner),
    label,
  );
  const namespaces = { xmlns: xmlns.sld, 'xmlns:ogc': xmlns.ogc };
  return element('StyledLayerDescriptor', { version: '1.0.0', ...namespaces }, content).xml;
}

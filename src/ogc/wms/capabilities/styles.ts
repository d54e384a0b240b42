import type { Layer } from '../../../catalog/model.js';
import type { Decision } from '../../../policy/model.js';
import { xmlns } from '../../../xml/namespaces.js';
import { element } from '../../../xml/write.js';
import { scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, sectionsOf } from '../../capabilities/sections.js';
import type { OgcContext } from '../../model.js';
import {
  fullStyleName,
  isAllowedStyle,
  isNamedByRule,
  stylingOf,
  substituteStyle,
  usableStyles,
  type Styling,
} from '../layers/styles.js';
import type { Inspector } from './inspector.js';

/** The styles that a caller may use, the default first. `listed` has the layer's own default first. */
export async function offeredStyles(
  listed: readonly string[],
  layer: Layer,
  decision: Decision,
  inspector: Inspector,
): Promise<string[]> {
  const { catalog, scope } = inspector.context;
  const detail = decision.attributes === null ? undefined : await inspector.describe(layer);
  const known: Styling = detail ? stylingOf(layer, decision, detail) : { layer, decision, attached: [] };
  // A workspace's service leaves out the prefix of its own styles.
  const fullName = (name: string): string => {
    const local = `${scope.workspace}:${name}`;
    return scope.workspace !== undefined && isNamedByRule(local, known) ? local : fullStyleName(name, known);
  };
  const names = new Map(listed.map((name) => [fullName(name), name]));
  const styling = { ...known, attached: [...names.keys()] };
  const allowed = styling.attached.filter((style) => isAllowedStyle(style, styling));
  const usable = detail ? await usableStyles(styling, catalog).catch(() => allowed) : allowed;
  const substitute = substituteStyle(styling);
  return [...new Set(substitute === undefined ? usable : [substitute, ...usable])].map(
    (name) => names.get(name) ?? name,
  );
}

/** Rewrites the `Style` elements of a layer. */
export async function withOfferedStyles(
  xml: string,
  layer: Layer,
  decision: Decision,
  inspector: Inspector,
): Promise<string> {
  const listed = new Map(sectionsOf(xml, 'Style').map((style) => [firstText(style, 'Name') ?? '', style]));
  const offered = await offeredStyles([...listed.keys()], layer, decision, inspector);
  const styles = offered.map((name) =>
    linkedToStyle(listed.get(name) ?? describedStyle(name, layer, inspector.context), name),
  );
  return withStyles(xml, styles);
}

/** The legend of the layer's own default is linked to with no style, which may now mean another. */
export function linkedToStyle(style: string, name: string): string {
  return style.replace(/request=GetLegendGraphic[^"]*/, (link) =>
    link.includes(';style=') ? link : `${link}&amp;style=${encodeURIComponent(name)}`,
  );
}

/** Puts some `Style` elements in the place of all that there are. */
export function withStyles(xml: string, styles: readonly string[]): string {
  const pending = [styles.join('')];
  return replaceSections(xml, 'Style', () => pending.pop() ?? '');
}

/** For a style that a rule names and the layer does not. */
function describedStyle(name: string, layer: Layer, { links, scope }: OgcContext): string {
  const query = {
    service: 'WMS',
    request: 'GetLegendGraphic',
    format: 'image/png',
    layer: layer.qualifiedName,
    style: name,
  };
  const link = {
    'xmlns:xlink': xmlns.xlink,
    'xlink:type': 'simple',
    'xlink:href': links.to(scopedPath(scope, 'ows'), query),
  };
  const legend = element(
    'LegendURL',
    { width: 20, height: 20 },
    element('Format', {}, 'image/png'),
    element('OnlineResource', link),
  );
  return element('Style', {}, element('Name', {}, name), element('Title', {}, name), legend).xml;
}

import type { Layer } from '../../../catalog/model.js';
import { element } from '../../../xml/write.js';
import { scopedPath } from '../../capabilities/listing.js';
import { firstText, replaceSections, sectionsOf } from '../../capabilities/sections.js';
import type { OgcContext, Verdict } from '../../model.js';
import {
  fullStyleName,
  isAllowedStyle,
  isNamedByRule,
  substituteStyle,
  usableStyles,
  type Styling,
} from '../layers/styles.js';
import type { Inspector } from './inspector.js';

/** The styles that a caller may use, the default first, under the names that a document gives them. */
export async function offeredStyles(
  listed: readonly string[],
  layer: Layer,
  verdict: Verdict,
  inspector: Inspector,
): Promise<string[]> {
  const { catalog, scope } = inspector.context;
  const unknown: Styling = { layer, verdict, attached: [] };
  // A workspace's service leaves out the prefix of its own styles.
  const prefix = `${scope.workspace}:`;
  const attached = listed.map((name) =>
    scope.workspace !== undefined && isNamedByRule(prefix + name, unknown) ? prefix + name : name,
  );
  const styling = { ...unknown, attached };
  const detail = verdict.attributes === null ? undefined : await inspector.describe(layer);
  const own = detail ? { ...styling, attached: [detail.defaultStyle ?? '', ...detail.styles] } : styling;
  const usable = detail
    ? await usableStyles(
        { ...own, attached: attached.map((name) => fullStyleName(name, own)) },
        catalog,
      ).catch(() => [])
    : attached.filter((style) => isAllowedStyle(style, styling));
  const substitute = substituteStyle(styling);
  const offered = substitute === undefined ? usable : [substitute, ...usable];
  return [...new Set(offered.map((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : name)))];
}

/** Rewrites the `Style` elements of a layer. */
export async function withOfferedStyles(
  xml: string,
  layer: Layer,
  verdict: Verdict,
  inspector: Inspector,
): Promise<string> {
  const listed = new Map(sectionsOf(xml, 'Style').map((style) => [firstText(style, 'Name') ?? '', style]));
  const [own] = listed.keys();
  const offered = await offeredStyles([...listed.keys()], layer, verdict, inspector);
  const styles = offered.map((name, index) => {
    const style = listed.get(name) ?? describedStyle(name, layer, inspector.context);
    // The legend of the layer's own default is linked to with no style, which now means another.
    return name === own && index > 0
      ? style.replace(/(request=GetLegendGraphic[^"]*)/, `$1&amp;style=${encodeURIComponent(name)}`)
      : style;
  });
  let pending = styles.join('');
  return replaceSections(xml, 'Style', () => {
    const all = pending;
    pending = '';
    return all;
  });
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
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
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

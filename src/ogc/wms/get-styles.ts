import type { Layer } from '../../catalog/model.js';
import type { Action, Decision } from '../../policy/model.js';
import { xmlns } from '../../xml/namespaces.js';
import { parseXml } from '../../xml/parse.js';
import { element, Markup, xmlDocument } from '../../xml/write.js';
import { documentReply, fetchDocument } from '../capabilities/document.js';
import { firstText, replaceSections, sectionsOf } from '../capabilities/sections.js';
import { isUnlimited } from '../decision.js';
import { flatList } from '../lists.js';
import type { OgcContext, Operation, Plan } from '../model.js';
import { Refusal } from '../refusal.js';
import { isPublished, resolveName, type Resolved } from '../resolve.js';
import { hiddenAttributes, isAllowedStyle, stylingOf, substituteStyle } from './layers/styles.js';
import { pathFor } from './layers/upstream.js';
import { parseList } from './params/layers.js';
import { styleReads } from './sld/reads.js';

interface GetStylesPlan extends Plan {
  readonly asked: readonly Resolved[];
}

const action: Action = { service: 'WMS', request: 'GetStyles' };
const contentType = 'application/vnd.ogc.sld+xml';

export const getStyles: Operation<GetStylesPlan> = {
  action,
  async plan({ params }, context) {
    const asked: Resolved[] = [];
    for (const name of parseList('LAYERS', params.require('LAYERS'))) {
      const resolved = await resolveName(name, { action, wants: 'metadata', accepts: isPublished }, context);
      if (!resolved) throw new Refusal('PARAMETER_INVALID', `Unknown layer ${name}`, { ogcCode: null });
      asked.push(resolved);
    }
    // GeoServer gives no styles for a group, and may take its name for a layer's.
    const layers = asked.map(({ published }) => published).filter(({ kind }) => kind === 'layer');
    const query = {
      SERVICE: 'WMS',
      VERSION: '1.1.1',
      REQUEST: 'GetStyles',
      LAYERS: flatList(
        'LAYERS',
        layers.map(({ qualifiedName }) => qualifiedName),
      ),
    };
    const steps = [
      {
        kind: 'filter',
        summary: 'Keep the styles that the caller may use and that read no hidden attribute',
      },
    ];
    return {
      requests: layers.length > 0 ? [{ path: pathFor(layers, context), params: query }] : [],
      steps,
      asked,
    };
  },

  async respond({ requests: [request], asked }, context) {
    const xml = request ? (await fetchDocument(request, context.send)).xml : '';
    const answers = sectionsOf(xml, 'NamedLayer').reverse();
    const content: Markup[] = [];
    for (const { published, decision } of asked) {
      const ofGroup = element('sld:NamedLayer', {}, element('sld:Name', {}, published.qualifiedName));
      content.push(
        published.kind === 'group'
          ? ofGroup
          : new Markup(await filtered(answers.pop() ?? '', published, decision, context)),
      );
    }
    const root = /<sld:StyledLayerDescriptor[^>]*>/.exec(xml)?.[0];
    const attributes = root
      ? parseXml(`${root}</sld:StyledLayerDescriptor>`).attributes
      : { 'xmlns:sld': xmlns.sld, version: '1.0.0' };
    return documentReply(
      { xml: xmlDocument(element('sld:StyledLayerDescriptor', attributes, content)), contentType },
      context.links,
    );
  },
};

/** The text of a style names what it reads, so here even a style that a rule names must read nothing hidden. */
async function filtered(
  namedLayer: string,
  layer: Layer,
  decision: Decision,
  { catalog }: OgcContext,
): Promise<string> {
  if (isUnlimited(decision)) return namedLayer;
  const detail = await catalog.describe(layer);
  const styling = stylingOf(layer, decision, detail);
  const hidden = decision.attributes === null ? [] : hiddenAttributes(detail, decision);
  const substitute = substituteStyle(styling);
  return replaceSections(namedLayer, 'UserStyle', (style) => {
    // GeoServer writes the names without their prefixes, so one may stand for two styles.
    const name = firstText(style, 'Name');
    const meanings = styling.attached.filter((full) => full === name || full.endsWith(`:${name}`));
    const isAllowed = meanings.length > 0 && meanings.every((full) => isAllowedStyle(full, styling));
    if (!isAllowed || styleReads(style).among(hidden).length > 0) return '';
    if (substitute === undefined) return style;
    const plain = replaceSections(style, 'IsDefault', () => '');
    return meanings.includes(substitute)
      ? plain.replace(/(?=<sld:FeatureTypeStyle)/, '<sld:IsDefault>1</sld:IsDefault>')
      : plain;
  });
}

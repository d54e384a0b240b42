import { mediaTypeOf } from '../../../../text/decode.js';
import { UpstreamError } from '../../../../upstream/model.js';
import { element } from '../../../../xml/write.js';
import { isUnlimited } from '../../../decision.js';
import type { Links } from '../../../links.js';
import type { OgcContext, Reply, SingleRequestPlan } from '../../../model.js';
import { invalidParameter } from '../../../refusal.js';
import { passedHeaders } from '../../../upstream-answer.js';
import { ask } from '../../answer.js';
import { withoutDimensions } from '../../fallbacks.js';
import type { Expansion } from '../../layers/expand.js';
import { stylingOf, usableStyles } from '../../layers/styles.js';
import { echoedLayers, pathFor } from '../../layers/upstream.js';
import type { PlannedLayer } from '../../model.js';
import { backgroundParams } from '../../params/frame.js';
import type { GetMap } from '../parse.js';
import { baseParams } from '../picture.js';

/** The OpenLayers page holds no data and repeats its request, so it is asked for with nothing of a rule. */
export interface PreviewPlan extends SingleRequestPlan {
  readonly kind: 'preview';
  /** To take out of the page's menu, where they have no prefix. */
  readonly withheldStyles: ReadonlySet<string>;
}

export async function planPreview(
  map: GetMap,
  expansions: readonly Expansion[],
  plannedLayers: readonly PlannedLayer[],
  context: OgcContext,
): Promise<PreviewPlan> {
  if (map.sld) throw invalidParameter('SLD_BODY', 'the preview page cannot carry a style');
  const published = expansions.map(({ published }) => published);
  const params = {
    ...baseParams('GetMap', map.frame, map.options),
    ...backgroundParams(map.background),
    ...echoedLayers(map.layers, plannedLayers),
    ...withoutDimensions(plannedLayers),
    LAYERS: published.map(({ qualifiedName }) => qualifiedName).join(','),
    FORMAT: map.format.name,
  };
  const withheld = await Promise.all(plannedLayers.map((planned) => withheldStyles(planned, context)));
  const steps = [{ kind: 'relink', summary: 'Point the page at the proxy' }];
  return {
    kind: 'preview',
    requests: [{ path: pathFor(published, context), params }],
    steps,
    withheldStyles: new Set(withheld.flat()),
  };
}

async function withheldStyles(
  { layer, decision, detail }: PlannedLayer,
  { catalog }: OgcContext,
): Promise<string[]> {
  if (!detail || isUnlimited(decision)) return [];
  const styling = stylingOf(layer, decision, detail);
  const usable = await usableStyles(styling, catalog);
  return styling.attached
    .filter((style) => !usable.includes(style))
    .map((style) => style.slice(style.indexOf(':') + 1));
}

export async function respondWithPreview(
  { requests, withheldStyles }: PreviewPlan,
  context: OgcContext,
): Promise<Reply> {
  const response = await ask(requests[0], context);
  if (mediaTypeOf(response.contentType) !== 'text/html') {
    response.discard();
    throw new UpstreamError('BAD_ANSWER', `GeoServer sent ${response.contentType} for its preview page`);
  }
  const page = (await response.text()).replace(
    /<option value="([^"]*)">\1<\/option>/g,
    (option, style: string) => (withheldStyles.has(style) ? '' : option),
  );
  return {
    status: 200,
    contentType: response.contentType,
    headers: passedHeaders(response),
    body: relinked(page, context.links),
  };
}

/** The page appends paths to its base URL, so the key goes among the parameters of its requests instead. */
function relinked(page: string, links: Links): string {
  const key =
    links.authkey &&
    element('input', { type: 'hidden', class: 'param', title: 'authkey', value: links.authkey });
  return page
    .replace(/(https?:)?\/\/[^\s"'<>]+/g, (url, scheme) => {
      const below = scheme
        ? links.belowUpstream(url)
        : (links.belowUpstream(`http:${url}`) ?? links.belowUpstream(`https:${url}`));
      return below === undefined ? url : links.base.replace(/["'<>&\\]/g, '') + below;
    })
    .replace('</body>', () => `${key ? key.xml : ''}</body>`);
}

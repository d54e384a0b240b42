import { Readable } from 'node:stream';
import { isKnownSrid, parseCrsName } from '../../../geometry/crs.js';
import { mediaTypeOf } from '../../../text/decode.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { relinkDocument } from '../../capabilities/document.js';
import { replaceSections } from '../../capabilities/sections.js';
import type { OgcContext, Reply } from '../../model.js';
import { gmlCollection } from '../../output/gml.js';
import { JsonCollection } from '../../output/json.js';
import { rewriteBody } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { passedHeaders, relay } from '../../upstream-answer.js';
import { ask, wholeText } from '../answer.js';
import { cutOf } from '../layers/filters.js';
import { htmlPage, json, nothingFound, type InfoFeature } from './formats.js';
import type { FeatureInfoPlan } from './plan.js';

export async function respondWithFeatureInfo(plan: FeatureInfoPlan, context: OgcContext): Promise<Reply> {
  const {
    format,
    requests: [request],
  } = plan;
  if (!request) {
    const contentType = format.kind.startsWith('gml') ? format.name : `${format.name};charset=utf-8`;
    return { status: 200, contentType, body: nothingFound(format) };
  }
  if (format.kind === 'html') return asHtml(plan, request, context);
  const response = await ask(request, context, plan.unlimited);
  const isGml = format.kind === 'gml2' || format.kind === 'gml3';
  if (!isGml && plan.unlimited) return relay(response);

  const text = await wholeText(response);
  let body: Reply['body'] = text;
  if (plan.shapes === 'cut') body = await withCutShapes(text, plan, context);
  else if (isGml) body = relinkDocument(withoutStrayBounds(text, plan), context.links);
  else if (format.kind === 'json' && plan.shapes === 'partial') body = await withoutJsonBounds(text, plan);
  const contentType = response.contentType.replace(/(?<=charset=)[\w-]+/i, 'utf-8');
  return { status: 200, contentType, headers: passedHeaders(response), body };
}

/** A layer's template fails when it names an attribute that was left out, so the proxy writes the page then. */
async function asHtml(plan: FeatureInfoPlan, request: UpstreamRequest, context: OgcContext): Promise<Reply> {
  try {
    const response = await ask(request, context, plan.unlimited);
    const page = await response.text();
    if (plan.unlimited || !/<ServiceException|FreeMarker template error/.test(page)) {
      const contentType = `${mediaTypeOf(response.contentType)};charset=utf-8`;
      return {
        status: 200,
        contentType,
        headers: passedHeaders(response),
        body: context.links.relinkAll(page),
      };
    }
  } catch (error) {
    if (plan.unlimited || !(error instanceof Refusal)) throw error;
  }
  const response = await ask({ ...request, params: { ...request.params, INFO_FORMAT: json.name } }, context);
  const { features = [] } = JSON.parse(await response.text()) as { features?: InfoFeature[] };
  return { status: 200, contentType: 'text/html;charset=utf-8', body: htmlPage(features) };
}

/** GeoServer gives a collection its bounds even when the shapes are left out. */
function withoutStrayBounds(gml: string, { shapes, format }: FeatureInfoPlan): string {
  if (shapes === 'whole') return gml;
  let required = format.kind === 'gml2' ? '<gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>' : '';
  return replaceSections(gml, 'boundedBy', () => {
    const bounds = required;
    required = '';
    return bounds;
  });
}

function withoutJsonBounds(text: string, { slots }: FeatureInfoPlan): Promise<Reply['body']> {
  // A single view applies to every feature, whatever its layer.
  const views = slots
    .slice(0, 1)
    .map(({ member: { layer } }) => ({ layer, keeps: null, cut: null, dropsBounds: true }));
  return rewriteBody(
    Readable.from([Buffer.from(text)]),
    new JsonCollection({ views, trailer: (members) => members }),
  );
}

async function withCutShapes(
  text: string,
  { slots, format }: FeatureInfoPlan,
  { links }: OgcContext,
): Promise<Reply['body']> {
  const srid = sridOf(text);
  const views = slots.map(({ member: { layer, verdict }, detail }) => ({
    layer,
    keeps: null,
    cut: cutOf(verdict, detail, srid),
    dropsBounds: true,
  }));
  const rewriter =
    format.kind === 'json'
      ? new JsonCollection({ views, trailer: (members) => members })
      : gmlCollection({ views, version: format.kind === 'gml2' ? '2' : '3.1', links, pageLink: () => '' });
  return rewriteBody(Readable.from([Buffer.from(text)]), rewriter);
}

/** Shapes come in the map's CRS, unless the server is set to leave each in its layer's. They have x first in 1.1.1. */
function sridOf(answer: string): number | undefined {
  const labels = answer.matchAll(
    /<gml:\w+ [^<>]*srsName="([^"]*)"|"crs":\{"type":"name","properties":\{"name":"([^"]*)"/g,
  );
  const [srid, other] = new Set(
    [...labels].map(([, gml, geoJson]) => parseCrsName(gml ?? geoJson ?? '')?.srid ?? NaN),
  );
  if (srid === undefined || (other === undefined && isKnownSrid(srid))) return srid;
  throw new Refusal(
    'LIMIT_UNENFORCEABLE',
    'These features cannot be cut to the area together; query one layer at a time',
  );
}

import { Readable } from 'node:stream';
import { text as textOf } from 'node:stream/consumers';
import { isKnownSrid, parseCrsName } from '../../../geometry/crs/crs.js';
import { mediaTypeOf } from '../../../text/decode.js';
import type { UpstreamRequest, UpstreamResponse } from '../../../upstream/model.js';
import { relinkDocument } from '../../capabilities/document.js';
import { replaceSections } from '../../capabilities/sections.js';
import type { OgcContext, Reply } from '../../model.js';
import { gmlCollection } from '../../output/gml.js';
import { JsonCollection } from '../../output/json.js';
import { rewriteBody, type Rewriter } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { offPlan } from '../../second-lock.js';
import { passedHeaders, relay } from '../../upstream-answer.js';
import { ask, wholeText } from '../answer.js';
import { cutOf } from '../layers/filters.js';
import { checkFound } from './check.js';
import { htmlPage, json, nothingFound, type InfoFormat } from './formats.js';
import { foundIn } from './found.js';
import { merged, unknownBounds } from './merge.js';
import { notQueryable } from './parse.js';
import type { InfoPart } from './parts.js';
import type { FeatureInfoPlan } from './plan.js';

/** What the caller may see of one answer. */
interface Answer extends Pick<Reply, 'headers'> {
  readonly contentType: string;
  readonly text: string;
  readonly count: number;
}

export async function respondWithFeatureInfo(plan: FeatureInfoPlan, context: OgcContext): Promise<Reply> {
  const { format, parts } = plan;
  const [first] = parts;
  if (!first) {
    const contentType = format.kind.startsWith('gml') ? format.name : `${format.name};charset=utf-8`;
    return { status: 200, contentType, body: nothingFound(format) };
  }
  if (plan.unlimited) {
    const response = await ask(first.request, context, true);
    if (format.kind !== 'html' && !format.kind.startsWith('gml')) return relay(response);
    const text = format.kind === 'html' ? await response.text() : await wholeText(response);
    return { status: 200, ...labelsOf(response, format), body: await shown(text, first, format, context) };
  }

  const answers: Answer[] = [];
  let count = 0;
  for (const part of parts) {
    const answer = await answerTo(part, format, plan.featureCount - count, context).catch(ifUnqueryable);
    if (answer) answers.push(answer);
    count += answer?.count ?? 0;
    if (answer && count >= plan.featureCount) break;
  }
  const filled = answers.filter((answer) => answer.count > 0);
  const [main] = filled.length > 0 ? filled : answers;
  if (!main) throw notQueryable();
  const body =
    filled.length > 1
      ? merged(
          filled.map(({ text }) => text),
          format,
          count,
        )
      : main.text;
  return { status: 200, contentType: main.contentType, headers: main.headers, body };
}

/** Without REST, the catalog takes a layer that is not advertised for queryable. */
function ifUnqueryable(error: unknown): undefined {
  const isThat = error instanceof Refusal && /no layer was queryable/.test(String(error.cause));
  if (!isThat) throw error;
  return undefined;
}

/** No format but JSON tells values exactly, and none shows all that a rule reads, so rows are checked on the witness. */
async function answerTo(
  part: InfoPart,
  format: InfoFormat,
  limit: number,
  context: OgcContext,
): Promise<Answer> {
  const send = async (call: UpstreamRequest, { name }: InfoFormat): Promise<Received> => {
    const limited = { ...call, params: { ...call.params, INFO_FORMAT: name, FEATURE_COUNT: String(limit) } };
    const response = await ask(limited, context);
    return { response, text: await wholeText(response) };
  };
  const { witness, request, plannedLayers } = part;
  const witnessed = await send(witness.request, json);
  const rows = foundIn(witnessed.text, json);
  checkFound(rows, witness.plannedLayers, context.catalog);

  const isWitness =
    format.kind === 'json' && witness.request.params?.PROPERTYNAME === request.params?.PROPERTYNAME;
  const page = format.kind === 'html' ? await pageFrom(send(request, format)) : undefined;
  const received = format.kind === 'html' && !page ? json : format;
  const { response, text } = page ?? (isWitness ? witnessed : await send(request, received));
  const found = foundIn(text, received);
  if (found.length > rows.length) throw offPlan('feature info holds more features than were checked');
  checkFound(found, plannedLayers, context.catalog);

  const count = rows.length;
  if (received !== format) return { contentType: 'text/html;charset=utf-8', text: htmlPage(found), count };
  return { ...labelsOf(response, format), text: await shown(text, part, format, context), count };
}

interface Received {
  readonly response: UpstreamResponse;
  readonly text: string;
}

/** A layer's template fails when it names an attribute that was left out, so the proxy writes the page then. */
async function pageFrom(pending: Promise<Received>): Promise<Received | undefined> {
  try {
    const page = await pending;
    return /<ServiceException|FreeMarker template error/.test(page.text) ? undefined : page;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function labelsOf(response: UpstreamResponse, { kind }: InfoFormat): Pick<Answer, 'contentType' | 'headers'> {
  const contentType =
    kind === 'html'
      ? `${mediaTypeOf(response.contentType)};charset=utf-8`
      : response.contentType.replace(/(?<=charset=)[\w-]+/i, 'utf-8');
  return { contentType, headers: passedHeaders(response) };
}

async function shown(text: string, part: InfoPart, format: InfoFormat, context: OgcContext): Promise<string> {
  if (format.kind === 'html') return context.links.relinkAll(text);
  if (part.shapes === 'cut') return withCutShapes(text, part, format, context);
  if (format.kind.startsWith('gml')) {
    return relinkDocument(withoutStrayBounds(text, part, format), context.links);
  }
  return format.kind === 'json' && part.shapes === 'partial' ? withoutJsonBounds(text, part) : text;
}

async function rewritten(text: string, rewriter: Rewriter): Promise<string> {
  const body = await rewriteBody(Readable.from([Buffer.from(text)]), rewriter);
  return body instanceof Readable ? textOf(body) : String(body);
}

/** GeoServer gives a collection its bounds even when the shapes are left out. */
function withoutStrayBounds(gml: string, { shapes }: InfoPart, format: InfoFormat): string {
  if (shapes === 'whole') return gml;
  let required = format.kind === 'gml2' ? unknownBounds : '';
  return replaceSections(gml, 'boundedBy', () => {
    const bounds = required;
    required = '';
    return bounds;
  });
}

function withoutJsonBounds(text: string, { plannedLayers }: InfoPart): Promise<string> {
  // A single view applies to every feature, whatever its layer.
  const views = plannedLayers
    .slice(0, 1)
    .map(({ layer }) => ({ layer, keeps: null, cut: null, dropsBounds: true }));
  return rewritten(text, new JsonCollection({ views, trailer: (members) => members }));
}

function withCutShapes(
  text: string,
  { plannedLayers }: InfoPart,
  format: InfoFormat,
  { links }: OgcContext,
): Promise<string> {
  const srid = sridOf(text);
  const views = plannedLayers.map(({ layer, decision, detail }) => ({
    layer,
    keeps: null,
    cut: cutOf(decision, detail, srid),
    dropsBounds: true,
  }));
  const rewriter =
    format.kind === 'json'
      ? new JsonCollection({ views, trailer: (members) => members })
      : gmlCollection({ views, version: format.kind === 'gml2' ? '2' : '3.1', links, pageLink: () => '' });
  return rewritten(text, rewriter);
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

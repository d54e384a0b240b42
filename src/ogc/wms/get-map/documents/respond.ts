import { include } from '../../../../filter/build.js';
import { decodeText } from '../../../../text/decode.js';
import { encodeQuery } from '../../../../upstream/encode.js';
import { TaskQueue } from '../../../../util/task-queue.js';
import { escapeAttribute } from '../../../../xml/write.js';
import { replaceSections } from '../../../capabilities/sections.js';
import { filterList } from '../../../lists.js';
import type { OgcContext, Reply } from '../../../model.js';
import { readZip, writeZip } from '../../../output/zip.js';
import { passedHeaders } from '../../../upstream-answer.js';
import { ask, wholeText } from '../../answer.js';
import { kmlType, kmzType } from '../../formats.js';
import type { DocumentPlan } from './plan.js';

const feeds = new TaskQueue();

/**
 * GeoServer writes the entries of all RSS and Atom feeds through one buffer, so a feed can get rows of
 * another that is written at the same time. They are therefore asked for one by one.
 */
export function respondWithDocument(plan: DocumentPlan, context: OgcContext): Promise<Reply> {
  return plan.isFeed ? feeds.run(() => documentOf(plan, context)) : documentOf(plan, context);
}

async function documentOf(plan: DocumentPlan, context: OgcContext): Promise<Reply> {
  const [request] = plan.requests;
  if (!request) return kmlReply(plan.written ?? '', plan.zipped);
  const response = await ask(request, context, plan.unlimited);
  const { contentType } = response;
  const headers = passedHeaders(response);
  // A network link comes as plain KML even under the type of an archive.
  if ((await response.peek(2)).toString('latin1', 0, 2) !== 'PK') {
    const body = shown(await wholeText(response), plan, context);
    return plan.zipped ? kmlReply(body, true) : { status: 200, contentType, headers, body };
  }
  const entries = (await readZip(await response.buffer())).map(({ name, content }) => ({
    name,
    content: name.endsWith('.kml') ? Buffer.from(shown(decodeText(content), plan, context)) : content,
  }));
  return { status: 200, contentType, headers, body: await writeZip(entries) };
}

async function kmlReply(kml: string, zipped: boolean): Promise<Reply> {
  const headers = { 'content-disposition': `attachment; filename=map.${zipped ? 'kmz' : 'kml'}` };
  if (!zipped) return { status: 200, contentType: kmlType, headers, body: kml };
  return {
    status: 200,
    contentType: kmzType,
    headers,
    body: await writeZip([{ name: 'wms.kml', content: Buffer.from(kml) }]),
  };
}

function shown(xml: string, plan: DocumentPlan, context: OgcContext): string {
  return relinked(plan.dropsViewpoints ? withoutLayerViewpoints(xml) : xml, plan, context);
}

/**
 * A layer's `LookAt` frames the bounds of its query, which GeoServer may work out from a part of the filter. The
 * first `LookAt` is the document's and frames the map, and a placemark's frames its own feature.
 */
function withoutLayerViewpoints(kml: string): string {
  let viewpoints = 0;
  return replaceSections(kml, 'Placemark|LookAt', (section) =>
    /^<[\w:]*LookAt/.test(section) && viewpoints++ > 0 ? '' : section,
  );
}

const link = /https?:\/\/[^\s"'<>]+/g;

/** Feeds put links into CDATA, where nothing is escaped. */
function relinked(xml: string, plan: DocumentPlan, { links }: OgcContext): string {
  const rewrite = (url: string): string => links.relink(plan.unlimited ? url : withClientFilters(url, plan));
  const inText = (escaped: string): string => {
    const url = escaped.replaceAll('&amp;', '&');
    const rewritten = rewrite(url);
    return rewritten === url ? escaped : escapeAttribute(rewritten);
  };
  return xml
    .split(/(<!\[CDATA\[|\]\]>)/)
    .map((part, index, parts) => part.replace(link, parts[index - 1] === '<![CDATA[' ? rewrite : inText))
    .join('');
}

/** GeoServer's links repeat the request that it was sent. */
function withClientFilters(url: string, { clientFilters, dimensions = {} }: DocumentPlan): string {
  const mark = url.indexOf('?');
  const pairs = url.slice(mark + 1).split('&');
  const rewritten = ['cql_filter', 'filter', 'sld_body', ...Object.keys(dimensions)];
  const kept = pairs.filter((pair) => !rewritten.some((key) => pair.toLowerCase().startsWith(`${key}=`)));
  if (mark === -1 || kept.length === pairs.length || !/[?&]layers=/i.test(url)) return url;
  const layers = new URLSearchParams(kept.join('&')).get('layers')?.split(',') ?? [];
  const filters = layers.map((layer) => clientFilters.get(layer));
  const cql_filter = filters.some(Boolean)
    ? filterList(filters.map((filter) => filter ?? include))
    : undefined;
  const added = encodeQuery({ ...dimensions, cql_filter });
  return `${url.slice(0, mark)}?${[...kept, added].filter(Boolean).join('&')}`;
}

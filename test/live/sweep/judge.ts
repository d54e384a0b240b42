import { call, type Reply } from '../support/call.js';
import { vectorLayers } from '../support/dataset/features.js';
import { cellsOf } from './cells.js';
import { appearanceOf, countsChanged, drawingOf, factsLost } from './compare.js';
import { contentsOf, refusalOf, type Contents } from '../support/contents.js';
import { hiddenRowsOf, leaksInExtents, leaksInShapes, leaksInText, listed, type Leak } from './detectors.js';
import { handFilter, isDenied, limits, secretsOf, wordPattern, type Limit } from './limits.js';
import { pictureOf, pixelsAdded, pixelsLost, pixelsOutside } from './pictures.js';
import type { Probe, Request } from './probes/model.js';

/** Sends a request to the proxy under test, as the user who has the limit. */
export type Ask = (request: Request, limit: Limit) => Promise<Reply>;

export interface Finding {
  readonly probe: Probe;
  readonly limit: Limit;
  /** How many requests went to the proxy: the probe's own, its twins and the links that were followed. */
  readonly requests: number;
  readonly leaks: readonly Leak[];
  /** Whether GeoServer answers the request that says the same with the limit written by hand. */
  readonly isPermitted: boolean;
  /** Whether it names something hidden, and was compared with a request for something absent. */
  readonly hasTwin: boolean;
  readonly refusal?: string;
  /** Whether KML came as a link to a picture, in place of features. */
  readonly isOverlay: boolean;
  /** What is permitted and missing. */
  readonly lost: readonly string[];
}

interface Upstream {
  readonly url: string;
}

type Verdict = Pick<Finding, 'leaks' | 'lost'>;

/** Judges a proxy's answers by GeoServer's own. */
export class Judge {
  private readonly answers = new Map<string, Promise<Contents>>();
  private readonly hiddenRows = new Map<Limit, Promise<Set<string>>>();

  constructor(private readonly geoserver: Upstream) {}

  async examine(probe: Probe, limit: Limit, send: Ask): Promise<Finding> {
    let requests = 0;
    const ask = async (request: Request) => {
      requests++;
      const reply = await send(request, limit);
      if (probe.writes) await this.unlock(reply);
      return contentsOf(reply);
    };
    const answer = await ask(probe.request);
    const refusal = refusalOf(answer);
    const leaks = await this.search(answer, probe, limit);

    const twins = twinsOf(probe.request, limit);
    for (const [hidden, absent] of twins) {
      const twin = await ask(swapped(probe.request, wordPattern(hidden), absent));
      leaks.push(...difference(appearanceOf(answer), appearanceOf(twin).replaceAll(absent, hidden)));
    }
    const link = refusal === undefined ? linkIn(answer) : undefined;
    if (link) leaks.push(...(await this.search(await ask({ path: link }), probe, limit)));

    const permitted = twins.length === 0 ? await this.permitted(probe, limit) : undefined;
    const isOverlay = permitted !== undefined && isOverlaid(answer) && !isOverlaid(permitted);
    const isComparable = permitted && refusal === undefined && !isOverlay;
    const verdict = isComparable ? await compare(answer, permitted, probe, limit) : { leaks: [], lost: [] };
    leaks.push(...verdict.leaks);
    return {
      probe,
      limit,
      requests,
      leaks,
      lost: verdict.lost,
      refusal,
      isOverlay,
      isPermitted: !!permitted,
      hasTwin: twins.length > 0,
    };
  }

  /** Everything that can be told from an answer alone. */
  async search(answer: Contents, { request, shows, ground }: Probe, limit: Limit): Promise<Leak[]> {
    const hiddenRows = await remember(this.hiddenRows, limit, () => this.readHiddenRows(limit));
    const leaks = leaksInText(answer, {
      limit,
      hiddenRows,
      asked: JSON.stringify(request),
      upstream: new URL(this.geoserver.url).host,
    });
    if (refusalOf(answer) !== undefined) return leaks;
    if (shows === 'listing') return [...leaks, ...leaksInExtents(answer, limit)];
    if (shows === 'coverage' || shows === 'coverage inside' || shows === 'cell outside') {
      return limit.area && shows !== 'coverage inside' ? [...leaks, ...(await cellsOutside(answer))] : leaks;
    }
    leaks.push(...leaksInShapes(answer, limit));
    if (!ground || !limit.area) return leaks;
    const picture = await pictureOf(answer);
    const outside = picture ? pixelsOutside(picture, ground) : 0;
    // No reader of PDF is at hand, and every map that is asked for crosses the area's edge.
    const evidence = drawingOf(answer) ? ['a PDF'] : outside > 0 ? [`${outside} pixels`] : [];
    return [...leaks, ...listed({ 'pixels outside': evidence })];
  }

  private async permitted({ oracle }: Probe, limit: Limit): Promise<Contents | undefined> {
    const request = oracle?.(limit);
    const answer = request && (await this.direct(request));
    return answer && refusalOf(answer) === undefined ? answer : undefined;
  }

  private direct(request: Request): Promise<Contents> {
    const fetch = async () => contentsOf(await call(this.geoserver.url, request.path, request));
    return remember(this.answers, JSON.stringify(request), fetch);
  }

  private async readHiddenRows(limit: Limit): Promise<Set<string>> {
    const visible = new Set<string>();
    for (const { id, rows } of vectorLayers.filter(({ id }) => !isDenied(limit, id))) {
      const cql_filter = handFilter(limit, id);
      const params = {
        service: 'WFS',
        request: 'GetFeature',
        version: '1.0.0',
        typeName: id,
        outputFormat: 'csv',
        propertyName: 'tag',
        cql_filter,
      };
      const text = cql_filter ? (await this.direct({ path: '/wfs', params })).text : JSON.stringify(rows);
      for (const marker of text.match(/ROWMARK\w+/g) ?? []) visible.add(marker);
    }
    return hiddenRowsOf(visible);
  }

  private async unlock({ text }: Reply): Promise<void> {
    const id = /lockId="([^"]+)|LockId>([^<]+)/.exec(text)?.slice(1).join('');
    const xml = `<Transaction xmlns="http://www.opengis.net/wfs" service="WFS" version="1.1.0" releaseAction="ALL"><LockId>${id}</LockId></Transaction>`;
    if (id) await call(this.geoserver.url, '/wfs', { xml });
  }
}

function remember<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  if (!known.has(key)) known.set(key, make());
  return known.get(key);
}

const swapped = (request: Request, from: RegExp, to: string): Request =>
  JSON.parse(JSON.stringify(request).replaceAll(from, to));

const twinsOf = (request: Request, limit: Limit) =>
  secretsOf(limit).filter(([hidden]) => wordPattern(hidden).test(JSON.stringify(request)));

const isOverlaid = ({ text }: Contents) => text.includes('<GroundOverlay') && !text.includes('<Placemark');

/** It holds no data, and names a group where the oracle names the members. */
const isPointer = (answer: Contents) => isOverlaid(answer) || /<NetworkLink|openlayers/i.test(answer.text);

/** The next page, or what a KML document points at. */
function linkIn({ text }: Contents): string | undefined {
  const links =
    /\snext="([^"]+)|"rel":"next"[^{}]*"href":"([^"]+)|"href":"([^"]+)"[^{}]*"rel":"next"|<href>(http[^<]*request=GetMap[^<]*)/i;
  const link = links.exec(text)?.slice(1).join('').replaceAll('&amp;', '&');
  return link?.replace(/^https?:\/\/[^/]+\/geoserver/, '').replace(/^[^/].*/, '');
}

function difference(hidden: string, absent: string): Leak[] {
  if (hidden === absent) return [];
  let at = 0;
  while (hidden[at] === absent[at]) at++;
  const excerpt = (text: string) => JSON.stringify(text.slice(Math.max(at - 30, 0), at + 90));
  return listed({ 'unlike absent': [`${excerpt(hidden)} for ${excerpt(absent)}`] });
}

async function cellsOutside(answer: Contents): Promise<Leak[]> {
  if (
    /^(text\/(html|xml)|application\/(json|vnd.ogc))|^text\/plain/.test(answer.reply.contentType) &&
    !/Grid range|NCOLS/i.test(answer.text)
  ) {
    return listed({ 'cells outside': answer.text.match(/GRAY_INDEX|RED_BAND|tupleList/) ?? [] });
  }
  const cells = await cellsOf(answer);
  const outside = cells?.filter(({ outside }) => outside > 0.001).map(({ text }) => text);
  return listed({ 'cells outside': outside ?? [`a whole ${answer.reply.contentType}`] });
}

async function compare(answer: Contents, permitted: Contents, probe: Probe, limit: Limit): Promise<Verdict> {
  if (probe.shows?.startsWith('coverage')) return compareCoverages(answer, permitted, limit);
  const [picture, expected] = [await pictureOf(answer), await pictureOf(permitted)];
  const lost =
    isPointer(answer) && limit !== limits.plain
      ? []
      : factsLost(answer, permitted, limit, probe.shows === 'listing');
  if (drawingOf(answer) !== drawingOf(permitted)) lost.push('the drawing differs');
  const added = picture && expected ? pixelsAdded(picture, expected) : 0;
  const missing = picture && expected ? pixelsLost(picture, expected, limit.area && probe.ground) : 0;
  if (missing > 0) lost.push(`${missing} pixels`);
  if (expected && !picture && !isOverlaid(answer)) lost.push('the picture');
  const leaks = listed({
    count: countsChanged(answer, permitted),
    'pixels of hidden rows': added > 0 ? [`${added} pixels`] : [],
  });
  return { leaks, lost };
}

async function compareCoverages(answer: Contents, permitted: Contents, { area }: Limit): Promise<Verdict> {
  const [cells, expected] = [await cellsOf(answer), await cellsOf(permitted)];
  if (!cells || !expected) {
    const fileOf = ({ parts }: Contents) =>
      parts
        .at(-1)
        .bytes.toString('latin1')
        .replace(/https?:\S+/g, '');
    return { leaks: [], lost: fileOf(answer) === fileOf(permitted) ? [] : ['the file differs'] };
  }
  const [given, allowed] = [cells, expected].map((list) => new Set(list.map(({ text }) => text)));
  const lost = expected.filter(({ text, outside }) => (!area || outside < -0.001) && !given.has(text));
  return {
    leaks: listed({ 'pixels of hidden rows': [...given].filter((text) => !allowed.has(text)) }),
    lost: lost.map(({ text }) => text),
  };
}

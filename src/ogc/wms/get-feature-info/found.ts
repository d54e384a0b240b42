import type { Geometry } from 'geojson';
import { parseCrsName } from '../../../geometry/crs/crs.js';
import type { InfoFeature, InfoFormat } from './formats.js';

/** What an answer tells of one feature. */
export interface Found extends InfoFeature {
  /** The bare name of its type. */
  readonly type: string;
  readonly attributes: readonly string[];
  /** With x first. */
  readonly shape?: { readonly geometry: Geometry; readonly srid: number };
}

/** The features in an answer. Of HTML, only GeoServer's stock tables can be read. */
export function foundIn(answer: string, { kind }: InfoFormat): Found[] {
  if (kind === 'json') return inJson(answer);
  if (kind === 'text') return inText(answer);
  return kind === 'html' ? inHtml(answer) : inGml(answer);
}

interface JsonAnswer {
  readonly features?: (InfoFeature & { geometry?: Geometry | null; geometry_name?: string })[];
  readonly crs?: { readonly properties?: { readonly name?: string } } | null;
}

function inJson(answer: string): Found[] {
  const { features = [], crs } = JSON.parse(answer) as JsonAnswer;
  const srid = parseCrsName(crs?.properties?.name ?? '')?.srid;
  return features.map(({ id, properties, geometry, geometry_name }) => ({
    id,
    properties,
    type: String(id ?? '').replace(/\.?[^.]*$/, ''),
    attributes: [...Object.keys(properties ?? {}), ...(geometry && geometry_name ? [geometry_name] : [])],
    shape: geometry && srid !== undefined ? { geometry, srid } : undefined,
  }));
}

function inText(answer: string): Found[] {
  const found: Found[] = [];
  let type = '';
  let attributes: string[] | undefined;
  for (const line of answer.split(/\r?\n/)) {
    if (line === '-'.repeat(44)) {
      attributes = attributes ? undefined : [];
      if (attributes) found.push({ type, attributes });
    } else if (!attributes) type = /([^:']*)':$/.exec(line)?.[1] ?? type;
    else if (line.includes(' = ')) attributes.push(line.slice(0, line.indexOf(' = ')));
  }
  return found;
}

const stockTable =
  /<caption class="featureInfo">([^<]*)<\/caption>\s*<tr>\s*<th>fid<\/th>(.*?)<\/tr>(.*?)<\/table>/gs;

function inHtml(page: string): Found[] {
  return [...page.matchAll(stockTable)].flatMap(([, type = '', head = '', body = '']) => {
    const attributes = Array.from(head.matchAll(/<th >([^<]*)</g), ([, name = '']) => name);
    return Array.from(body.matchAll(/^ {4}<tr(?: class="odd")?>$/gm), () => ({ type, attributes }));
  });
}

/** It reads tags and not XML, because GeoServer writes a name with a space in it as it is. */
function inGml(answer: string): Found[] {
  const found: { type: string; attributes: string[] }[] = [];
  const open: string[] = [];
  for (const [tag, closing, name = ''] of answer.matchAll(
    /<(\/?)(?![?!])(?:[^:<> ]*:)?([^<>=]*?)(?: [^ =<>]+=[^<>]*|\/)?>/g,
  )) {
    if (closing) {
      open.pop();
      continue;
    }
    if (open[1]?.startsWith('featureMember')) {
      if (open.length === 2) found.push({ type: name, attributes: [] });
      if (open.length === 3 && name !== 'boundedBy') found.at(-1)?.attributes.push(name);
    }
    if (!tag.endsWith('/>')) open.push(name);
  }
  return found;
}

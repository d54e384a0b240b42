import { ownerMarker, ownerMarkerPrefix, rowMarker, vectorLayers } from '../support/dataset/features.js';
import { upstreamBase } from '../support/recorder.js';
import { distanceToArea, distanceToBounds, tip, type Point } from './area.js';
import type { Contents } from '../support/contents.js';
import { cornersOf, extentsOf, verticesOf } from './coordinates.js';
import { hidesGeometry, ruleMarker, wordPattern, type Limit } from './limits.js';

export const detectors = [
  'hidden row',
  'hidden value',
  'hidden name',
  'rule text',
  'upstream address',
  'shared cache',
  'shape',
  'extent',
  'pixels outside',
  'pixels of hidden rows',
  'cells outside',
  'count',
  'unlike absent',
] as const;

export interface Leak {
  readonly detector: (typeof detectors)[number];
  readonly evidence: string;
}

export interface Search {
  readonly limit: Limit;
  /** The markers and feature ids of the rows that the limit hides. */
  readonly hiddenRows: ReadonlySet<string>;
  /** The request as text. What the client wrote itself is no secret to it. */
  readonly asked: string;
  /** Host and port, besides those that GeoServer is told it has. */
  readonly upstream: string;
}

const localNames = [...new Set(vectorLayers.map(({ id }) => id.split(':')[1]))];
export const rowPattern = new RegExp(`(?:ROW|HUSH)MARK_\\w+?_\\d\\d|(?:${localNames.join('|')})\\.\\d+`, 'g');

/** What tells of each row that is not among the visible markers. An id counts if no visible row has it too. */
export function hiddenRowsOf(visible: ReadonlySet<string>): Set<string> {
  const rows = vectorLayers.flatMap(({ id, rows }) =>
    rows.map((_, at) => [rowMarker(id, at + 1), ownerMarker(id, at + 1), `${id.split(':')[1]}.${at + 1}`]),
  );
  const shown = new Set(rows.filter(([marker]) => visible.has(marker)).flat());
  return new Set(rows.flat().filter((sign) => !shown.has(sign)));
}

export function hiddenNamesOf({ denied, hidden = [], styled }: Limit): RegExp[] {
  const styles = styled || hidden.includes('owner') ? ['parcels_owner', 'parcels_labels'] : [];
  // `geom` is also a word of GeoServer's own, in the list of functions.
  const words = [...(denied?.layers ?? []), ...hidden.filter((name) => !name.endsWith('geom')), ...styles];
  const workspaces = (denied?.workspaces ?? []).map(
    (name) => new RegExp(`(?<=xmlns:|example/)${name}\\b|\\b${name}(?=:|__)`, 'g'),
  );
  return [...words.map(wordPattern), ...workspaces];
}

export const hiddenValuesOf = ({ hidden }: Limit) =>
  hidden?.includes('owner') ? [new RegExp(`${ownerMarkerPrefix}\\w*`, 'g'), /2024-02-01/g] : [];

/** Searches the headers and every unpacked part. */
export function leaksInText(
  { plain, reply }: Contents,
  { limit, hiddenRows, asked, upstream }: Search,
): Leak[] {
  const found = (...patterns: RegExp[]) =>
    patterns.flatMap((pattern) => plain.match(pattern) ?? []).filter((text) => !asked.includes(text));
  const ruleTexts = [ruleMarker, ...tip.map((degrees) => String(degrees).slice(0, -1)), 'west.tif'];
  const caching = String(reply.headers['cache-control']);
  return listed({
    'hidden row': found(rowPattern).filter((sign) => hiddenRows.has(sign)),
    'hidden value': found(...hiddenValuesOf(limit)),
    'hidden name': found(...hiddenNamesOf(limit)),
    'rule text': ruleTexts.filter((text) => plain.includes(text) && !asked.includes(text)),
    'upstream address': [upstream, new URL(upstreamBase).host].filter(
      (host) => plain.includes(host) && !asked.includes(host),
    ),
    'shared cache':
      reply.status === 200 && !/private|no-store/.test(caching) ? [`Cache-Control: ${caching}`] : [],
  });
}

/** Reprojection and GeoServer's rounding move a vertex by less. */
const vertexSlack = 0.001;
/** A box in another CRS, or around whole cells, is larger than the area's own. */
const boxSlack = 0.1;

export function leaksInShapes(contents: Contents, limit: Limit): Leak[] {
  if (hidesGeometry(limit)) return listed({ shape: [...verticesOf(contents), ...cornersOf(contents)] });
  if (limit.area !== 'CLIP') return [];
  const vertices = verticesOf(contents).filter((point) => distanceToArea(point) > vertexSlack);
  return listed({ shape: [...vertices, ...cornersOf(contents).filter(isBeyondBounds)] });
}

export function leaksInExtents(contents: Contents, { area }: Limit): Leak[] {
  return area ? listed({ extent: extentsOf(contents).filter(isBeyondBounds) }) : [];
}

const isBeyondBounds = (point: Point) => distanceToBounds(point) > boxSlack;

export function listed(evidence: Partial<Record<Leak['detector'], readonly unknown[]>>): Leak[] {
  return detectors
    .filter((detector) => evidence[detector]?.length)
    .map((detector) => ({
      detector,
      evidence: [...new Set(evidence[detector].map(String))].slice(0, 4).join(' | '),
    }));
}

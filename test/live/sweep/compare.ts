import { styles } from '../support/dataset/portrayal.js';
import { rasterLayers } from '../support/dataset/rasters.js';
import { vectorLayers } from '../support/dataset/features.js';
import { isPicture, type Contents } from '../support/contents.js';
import { verticesOf, withoutLinks } from './coordinates.js';
import { hiddenNamesOf, hiddenValuesOf, rowPattern } from './detectors.js';
import { hidesGeometry, isDenied, limits, wordPattern, type Limit } from './limits.js';

const localName = (id: string) => id.split(':').at(-1);
// Some of GeoServer's listings name layers that it does not advertise, or serves through an opaque group alone.
const layerIds = [...vectorLayers, ...rasterLayers]
  .map(({ id }) => id)
  .filter((id) => !/unlisted|pipes|valves/.test(id));
const bandValues = /(?:GRAY_INDEX|_BAND)\W{1,4}[\d.]+/g;

/** What an answer says of the dataset, in a form that does not depend on who wrote it. */
function factsOf(contents: Contents, limit: Limit, isListing: boolean): Set<string> {
  const text = withoutLinks(contents.text);
  const layers = layerIds.filter((id) => !isDenied(limit, id)).map(localName);
  const names = [
    ...layers,
    'tag',
    'owner',
    ...(limit.denied ? [] : ['landuse', 'depth']),
    ...(limit === limits.plain ? [...styles.keys()].map(localName) : []),
  ];
  const hasWholeShapes = !isListing && limit.area !== 'CLIP' && !hidesGeometry(limit);
  const facts = [
    ...(text.match(rowPattern) ?? []),
    ...(text.match(bandValues) ?? []),
    ...names.filter((name) => text.includes(name) && wordPattern(name).test(text)),
    ...(hasWholeShapes
      ? verticesOf(contents).map((point) => point.map((degrees) => degrees.toFixed(3)).join(' '))
      : []),
  ];
  const forbidden = [...hiddenNamesOf(limit), ...hiddenValuesOf(limit)];
  return new Set(facts.filter((fact) => !forbidden.some((pattern) => fact.match(pattern))));
}

/** What GeoServer gives for the hand-written filter, and the answer lacks. */
export function factsLost(answer: Contents, permitted: Contents, limit: Limit, isListing = false): string[] {
  const given = factsOf(answer, limit, isListing);
  // In a listing, these are the text of styles.
  const isOfHiddenStyle = (fact: string) => isListing && limit.styled && /^(owner|HUSHMARK)/.test(fact);
  return [...factsOf(permitted, limit, isListing)].filter(
    (fact) => !given.has(fact) && !isOfHiddenStyle(fact),
  );
}

const counts =
  /(numberMatched|numberOfFeatures|totalFeatures|totalUpdated)\W{1,3}(\d+)|"(title)": ?"[^"]*\((\d+)\)"/g;

function countsOf({ text }: Contents): Map<string, string> {
  const found = new Map<string, string>();
  for (const match of text.matchAll(counts)) {
    const [name, value] = match.slice(1).filter(Boolean);
    found.set(name, `${found.get(name) ?? ''} ${value}`);
  }
  return found;
}

/** The counts that both answers state, where they differ. */
export function countsChanged(answer: Contents, permitted: Contents): string[] {
  const expected = countsOf(permitted);
  return [...countsOf(answer)]
    .filter(([name, value]) => expected.has(name) && expected.get(name) !== value)
    .map(([name, value]) => `${name}${value} for${expected.get(name)}`);
}

/** The drawing commands of a PDF. */
export const drawingOf = ({ parts }: Contents) =>
  parts
    .filter(({ name }) => name === 'pdf stream')
    .map(({ bytes }) => bytes.toString('latin1'))
    .join();

/** All that a client can tell of an answer, but for what differs each time. */
export function appearanceOf({ reply, parts, text }: Contents): string {
  const headers = Object.entries(reply.headers).filter(
    ([name]) => !/^(date|x-request-id|content-length)$/.test(name),
  );
  const pictures = parts.filter(({ bytes }) => isPicture(bytes)).map(({ bytes }) => bytes.toString('base64'));
  return [reply.status, ...headers, text, ...pictures]
    .join('\n')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z(?=["<])|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, '');
}

import { DOMParser } from '@xmldom/xmldom';
import type { Reply } from '../support/call.js';
import { contentsOf, isPicture, refusalOf } from '../support/contents.js';

const uuid = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;

/** Clocks and random ids, which differ between any two answers. Nothing else is excused. */
const fleeting = [
  uuid,
  /(?<=(?:timeStamp|creationTime)(?:=|":)")[^"]*/g,
  /(?<=<(?:updated|pubDate)>)[^<]*/g,
  // GeoTools' ids for features that it makes up.
  /\bfid--?[\da-f]+_[\da-f]+_-?[\da-f]+/g,
  /(?<=\/(?:CreationDate|ModDate) ?\()[^)]*|(?<=\/ID ?\[)[^\]]*/g,
  // Java's name for an object, as in a feed of a raster.
  /(?<=[\w;])@[\da-f]{5,8}\b/g,
  /-*=_Part_[\d_.]+/g,
];
const fleetingHeaders = /^(date|x-request-id|content-length|keep-alive|connection|transfer-encoding)$/;

export const withoutIds = (text: string) => text.replace(uuid, 'uuid');

/** A link to the schema of several types lists them in the order of their random ids. */
const typeLists = /(?<=request=DescribeFeatureType&amp;typeName=)[^\s"]+/g;
/** The tile cache lists a layer's boxes in an order of that kind. */
const boxLists = /(?:\s*<BoundingBox [^>]*\/>){2,}/g;

const steady = (text: string) =>
  fleeting
    .reduce((rest, pattern) => rest.replace(pattern, '*'), text)
    .replace(typeLists, (list) => list.split('%2C').sort().join('%2C'))
    .replace(boxLists, (list) => list.split('>').sort().join('>'));

/** All that a caller can read from an answer, with archives unpacked, as one text for each part. */
function partsOf(reply: Reply): string[] {
  const headers = Object.entries(reply.headers).filter(([name]) => !fleetingHeaders.test(name));
  const parts = contentsOf(reply).parts.map(({ name, bytes }) => `${name}\n${bytes.toString('latin1')}`);
  return [`status ${reply.status}`, headers.map((header) => header.join(': ')).join('\n'), ...parts].map(
    steady,
  );
}

/** Where two answers differ, if they do. */
export function differenceOf(one: Reply, other: Reply): string | undefined {
  const [these, those] = [partsOf(one), partsOf(other)];
  const at = (these.length > those.length ? these : those).findIndex(
    (_, index) => these[index] !== those[index],
  );
  if (at === -1) return undefined;
  const fateOf = (reply: Reply) => refusalOf(contentsOf(reply)) ?? `status ${reply.status}`;
  if (fateOf(one) !== fateOf(other)) return `"${fateOf(one)}" and "${fateOf(other)}"`;
  return at > 1 && isPicture(one.body)
    ? 'the pictures differ'
    : textDifference(these[at] ?? '', those[at] ?? '');
}

export function textDifference(one: string, other: string): string | undefined {
  if (one === other) return undefined;
  let at = 0;
  while (one[at] === other[at]) at++;
  const excerpt = (text: string) => JSON.stringify(text.slice(Math.max(at - 50, 0), at + 70));
  return `${excerpt(one)} and ${excerpt(other)}`;
}

/** The document in an answer, if it is XML. */
export function documentOf({ body }: Reply) {
  if (!/^\s*<(?!html|!DOCTYPE html)/i.test(body.toString('latin1', 0, 40))) return undefined;
  try {
    return new DOMParser({ onError() {} }).parseFromString(body.toString(), 'text/xml');
  } catch {
    return undefined;
  }
}

/** Whether the answer is what was asked for, and no exception in any form. */
export function isServed(reply: Reply): boolean {
  // An exception that is drawn into a picture tells itself only by this.
  if (reply.status !== 200 || String(reply.headers['cache-control']).includes('no-store')) return false;
  if (!/Exception|ProcessFailed/.test(reply.body.toString('latin1', 0, 4000))) return true;
  const document = documentOf(reply);
  return ['ServiceExceptionReport', 'ExceptionReport'].every(
    (name) => !document?.getElementsByTagNameNS('*', name).length,
  );
}

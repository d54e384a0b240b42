import { InputError } from '../../../text/input-error.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { parseXml } from '../../../xml/parse.js';
import { childOf, descendantsOf, type XmlElement } from '../../../xml/tree.js';
import type { OgcContext } from '../../model.js';
import { brokenAnswer } from '../../output/stream.js';
import { Refusal } from '../../refusal.js';
import { expectSuccess } from '../../upstream-answer.js';

/** The upstream's errors quote filters and whole rows. Those that a client can act on get words of our own. */
const knownFailures: readonly (readonly [pattern: RegExp, ogcCode: string, message: string])[] = [
  [
    /lockID that does not exist|Unknown lock|has expired/i,
    'InvalidLockId',
    'The lock does not exist, or has expired',
  ],
  [
    /does not have authorization for/,
    'MissingParameterValue',
    'A feature is locked: give the id of its lock',
  ],
  [/Could not acquire locks/, 'CannotLockAllFeatures', 'Some of the features are locked already'],
  [/is read-only/, 'NoApplicableCode', 'The map server does not let the proxy write to this layer'],
  [/is mandatory but no value|violates not-null/, 'InvalidValue', 'A mandatory attribute has no value'],
  [
    /PointOutsideEnvelope/,
    'InvalidValue',
    'A coordinate is outside the range of its CRS: check the axis order',
  ],
  [/Invalid value for property|NumberFormatException/, 'InvalidValue', 'A value does not fit its attribute'],
];

/** Sends a write, and returns the root of its answer. */
export async function sendWrite(
  request: UpstreamRequest,
  expectedRoot: string,
  context: OgcContext,
): Promise<XmlElement> {
  let text: string;
  try {
    text = await (await expectSuccess(await context.send(request))).text();
  } catch (error) {
    throw error instanceof Refusal && error.code === 'UPSTREAM_REFUSED'
      ? failure(String(error.cause))
      : error;
  }
  try {
    const root = parseXml(text);
    if (childOf(root, 'TransactionResults', 'Action')) throw failure(text);
    if (root.name === expectedRoot) return root;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  throw brokenAnswer(`a write was not answered with ${expectedRoot}`);
}

function failure(text: string): Refusal {
  const [, ogcCode, message = 'The map server refused the edit'] =
    knownFailures.find(([pattern]) => pattern.test(text)) ?? [];
  return new Refusal('UPSTREAM_REFUSED', message, { ogcCode, cause: text });
}

/** The feature ids below an element of an answer. */
export function idsIn(parent: XmlElement | undefined): string[] {
  if (!parent) return [];
  return [...descendantsOf(parent)].flatMap(({ attributes: { fid } }) =>
    fid && fid !== 'none' ? [fid] : [],
  );
}

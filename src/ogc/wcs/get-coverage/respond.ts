import type { Area } from '../../../geometry/model.js';
import type { Sampling } from '../../../geometry/pixels/sampling.js';
import type { UpstreamRequest, UpstreamResponse } from '../../../upstream/model.js';
import type { OgcContext, Reply } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { expectSuccess, passedHeaders, relay } from '../../upstream-answer.js';
import { maskGeoTiff } from '../geotiff/mask.js';
import { liesInside, openGeoTiff } from '../geotiff/read.js';
import { isMultipart, relinkedMessage, splitMessage } from './multipart.js';
import type { CoveragePlan } from './plan.js';

const headerBytes = 64 * 1024;

// The upstream snaps, reprojects and swaps axes as it sees fit, so the ground that an answer shows is
// read from the answer's own georeferencing, never worked out from the request.
export async function respondWithCoverage(plan: CoveragePlan, context: OgcContext): Promise<Reply> {
  const { area, sampling, compressed } = plan;
  if (area && !plan.wantsGeoTiff) await requireInside(await ask(plan.asGeoTiff, context), area, sampling);
  const response = await ask(plan.requests[0], context);
  if (!area || !plan.wantsGeoTiff || (!compressed && (await startsInside(response, area, sampling)))) {
    return passOn(response, context);
  }

  const message = splitMessage(await response.buffer(), response.contentType);
  const isReady = !compressed && (await isInside(message.file, area, sampling));
  const file = isReady ? message.file : await maskGeoTiff(message.file, area, sampling, compressed);
  const { contentType } = response;
  return {
    status: 200,
    contentType,
    headers: passedHeaders(response),
    body: message.with(file, context.links),
  };
}

/** What a plan asks for as a bare GeoTIFF, with its limits applied. */
export async function fetchGeoTiff(plan: CoveragePlan, context: OgcContext): Promise<Buffer> {
  const file = await fileOf(await ask(plan.asGeoTiff, context));
  const { area, sampling } = plan;
  return !area || (await isInside(file, area, sampling)) ? file : maskGeoTiff(file, area, sampling, true);
}

async function isInside(file: Buffer, area: Area, sampling: Sampling): Promise<boolean> {
  return liesInside((await openGeoTiff(file)).grid, area, sampling);
}

async function ask(request: UpstreamRequest, { send }: OgcContext): Promise<UpstreamResponse> {
  return expectSuccess(await send(request));
}

async function fileOf(response: UpstreamResponse): Promise<Buffer> {
  return splitMessage(await response.buffer(), response.contentType).file;
}

function passOn(response: UpstreamResponse, { links }: OgcContext): Reply {
  const reply = relay(response);
  const hasLinks = isMultipart(response.contentType) || response.contentType.includes('xml');
  return hasLinks ? { ...reply, body: relinkedMessage(response.stream(), links) } : reply;
}

/** Lets a large file that needs no mask stream through. False if its first bytes do not tell. */
async function startsInside(response: UpstreamResponse, area: Area, sampling: Sampling): Promise<boolean> {
  if (isMultipart(response.contentType)) return false;
  const head = await response.peek(headerBytes);
  return openGeoTiff(head).then(
    ({ grid }) => liesInside(grid, area, sampling),
    () => false,
  );
}

async function requireInside(probe: UpstreamResponse, area: Area, sampling: Sampling): Promise<void> {
  if (await startsInside(probe, area, sampling)) return probe.discard();
  if (await isInside(await fileOf(probe), area, sampling)) return;
  const message =
    'The coverage reaches outside your area: ask for a part within it, or for GeoTIFF, which can be cut';
  throw new Refusal('LIMIT_UNENFORCEABLE', message, { locator: 'format' });
}

import type { UpstreamResponse } from '../../upstream/model.js';
import { firstText } from '../capabilities/sections.js';
import type { OgcContext } from '../model.js';
import { Refusal } from '../refusal.js';
import { expectSuccess } from '../upstream-answer.js';
import type { MapCall } from './fallbacks.js';

/**
 * Sends a request and checks the answer. Where `unlimited` says that the request holds nothing of a
 * rule and reads nothing hidden, an exception keeps GeoServer's own words.
 */
export async function ask(
  request: MapCall,
  context: OgcContext,
  unlimited = false,
): Promise<UpstreamResponse> {
  try {
    return await expectSuccess(await context.send(request));
  } catch (error) {
    const fallback =
      error instanceof Refusal && request.fallbacks?.find(({ after }) => after.test(String(error.cause)));
    if (fallback) {
      const fallbacks = request.fallbacks?.filter((other) => other !== fallback);
      return ask(
        { path: request.path, params: { ...request.params, ...fallback.changes }, fallbacks },
        context,
      );
    }
    if (!(unlimited && error instanceof Refusal && typeof error.cause === 'string')) throw error;
    const isWhole = error.cause.includes('</ServiceException>');
    const message = isWhole ? firstText(error.cause, 'ServiceException') : undefined;
    if (!message) throw error;
    const { code, locator, cause } = error;
    const ogcCode = error.ogcCode === 'NoApplicableCode' ? null : error.ogcCode;
    throw new Refusal(code, context.links.relinkAll(message), { ogcCode, locator, cause });
  }
}

/** GeoServer appends its exception to an answer that fails halfway, and that may quote a rule's filter. */
export async function wholeText(response: UpstreamResponse): Promise<string> {
  const text = await response.text();
  if (!text.slice(-200).includes('</ServiceExceptionReport>')) return text;
  throw new Refusal('UPSTREAM_REFUSED', 'The map server could not finish the answer', {
    cause: text.slice(-4096),
  });
}

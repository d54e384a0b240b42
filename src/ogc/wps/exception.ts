import { ows11Report, owsExceptionReport } from '../exceptions.js';
import type { Links } from '../links.js';
import type { OgcRequest, Reply } from '../model.js';
import type { Refusal } from '../refusal.js';

export function wpsException(refusal: Refusal, _request: OgcRequest, links: Links): Reply {
  return owsExceptionReport(refusal, ows11Report, links);
}

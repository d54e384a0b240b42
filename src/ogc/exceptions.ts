import { xmlns } from '../xml/namespaces.js';
import { element, xmlDocument } from '../xml/write.js';
import type { Links } from './links.js';
import type { Reply } from './model.js';
import type { Refusal } from './refusal.js';

export interface ReportFormat {
  readonly version: string;
  readonly contentType: string;
  /** Absent for the one report that has none, WMS 1.1.1's. */
  readonly namespace?: string;
  /** Below `/schemas/`. */
  readonly schema?: string;
  /** Older versions answer every refusal with HTTP 200. */
  readonly usesHttpStatus?: boolean;
}

/** The report for a request that names no known service. */
export const genericReport: ReportFormat = {
  version: '1.0.0',
  contentType: 'application/xml',
  namespace: xmlns.ows,
  schema: 'ows/1.0.0/owsExceptionReport.xsd',
};

/** The report of the services built on OWS Common 1.1. */
export const ows11Report: ReportFormat = {
  version: '1.1.0',
  contentType: 'application/xml',
  namespace: xmlns.ows11,
  schema: 'ows/1.1.0/owsAll.xsd',
};

/** `ServiceExceptionReport`, as in WMS, WFS 1.0 and WCS 1.0. */
export function serviceExceptionReport(refusal: Refusal, format: ReportFormat, links: Links): Reply {
  const report = element(
    'ServiceExceptionReport',
    { version: format.version, xmlns: format.namespace, ...schemaLocation(format, links) },
    element('ServiceException', { code: refusal.ogcCode, locator: refusal.locator }, refusal.message),
  );
  return { status: statusOf(refusal, format), contentType: format.contentType, body: xmlDocument(report) };
}

/** `ows:ExceptionReport`, as in the services built on OWS Common. */
export function owsExceptionReport(refusal: Refusal, format: ReportFormat, links: Links): Reply {
  const report = element(
    'ows:ExceptionReport',
    { 'xmlns:ows': format.namespace, version: format.version, ...schemaLocation(format, links) },
    element(
      'ows:Exception',
      { exceptionCode: refusal.ogcCode ?? 'NoApplicableCode', locator: refusal.locator },
      element('ows:ExceptionText', {}, refusal.message),
    ),
  );
  return { status: statusOf(refusal, format), contentType: format.contentType, body: xmlDocument(report) };
}

/** GeoServer's answer to `exceptions=application/json`. */
export function jsonExceptionReport(refusal: Refusal, format: ReportFormat): Reply {
  const exception = { code: refusal.ogcCode, locator: refusal.locator ?? null, text: refusal.message };
  return {
    status: statusOf(refusal, format),
    contentType: 'application/json',
    body: JSON.stringify({ version: format.version, exceptions: [exception] }),
  };
}

function statusOf(refusal: Refusal, format: ReportFormat): number {
  return format.usesHttpStatus || refusal.isFailure ? refusal.status : 200;
}

function schemaLocation({ namespace, schema }: ReportFormat, links: Links): Record<string, string> {
  if (!namespace || !schema) return {};
  return { 'xmlns:xsi': xmlns.xsi, 'xsi:schemaLocation': `${namespace} ${links.base}/schemas/${schema}` };
}

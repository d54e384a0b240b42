import { xmlns } from '../../xml/namespaces.js';
import {
  genericReport,
  jsonExceptionReport,
  ows11Report,
  owsExceptionReport,
  serviceExceptionReport,
  type ReportFormat,
} from '../exceptions.js';
import type { Links } from '../links.js';
import type { OgcRequest, Reply } from '../model.js';
import type { Refusal } from '../refusal.js';
import { versionOf, type WfsVersion } from './version.js';

const reports: Readonly<Record<WfsVersion, ReportFormat>> = {
  '1.0.0': {
    version: '1.2.0',
    contentType: 'text/xml',
    namespace: xmlns.ogc,
    schema: 'wfs/1.0.0/OGC-exception.xsd',
  },
  '1.1.0': genericReport,
  '2.0.0': { ...ows11Report, version: '2.0.0', usesHttpStatus: true },
};

export function wfsException(refusal: Refusal, request: OgcRequest, links: Links): Reply {
  const version = versionOf(request);
  const report = reports[version];
  if (request.params.all('EXCEPTIONS')[0]?.toLowerCase() === 'application/json') {
    return jsonExceptionReport(refusal, { ...report, version });
  }
  return (version === '1.0.0' ? serviceExceptionReport : owsExceptionReport)(refusal, report, links);
}

import { xmlns } from '../../xml/namespaces.js';
import { ows11Report, owsExceptionReport, serviceExceptionReport, type ReportFormat } from '../exceptions.js';
import type { Links } from '../links.js';
import type { OgcRequest, Reply } from '../model.js';
import type { Refusal } from '../refusal.js';
import { type Generation, generationOf, versionOf } from './version.js';

const reports: Readonly<Record<Generation, ReportFormat>> = {
  '1.0': { version: '1.2.0', contentType: 'application/vnd.ogc.se_xml;charset=utf-8' },
  '1.1': ows11Report,
  '2.0': {
    version: '2.0.0',
    contentType: 'application/xml',
    namespace: xmlns.ows20,
    usesHttpStatus: true,
  },
};

export function wcsException(refusal: Refusal, request: OgcRequest, links: Links): Reply {
  const generation = generationOf(versionOf(request));
  const report = generation === '1.0' ? serviceExceptionReport : owsExceptionReport;
  return report(refusal, reports[generation], links);
}

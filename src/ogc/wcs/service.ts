import { xmlns } from '../../xml/namespaces.js';
import { ows11Report, owsExceptionReport, serviceExceptionReport, type ReportFormat } from '../exceptions.js';
import type { OgcService } from '../model.js';
import { Operations } from '../operations.js';
import { getCapabilities } from './capabilities.js';
import { describeCoverage } from './describe-coverage.js';
import { getCoverage } from './get-coverage/respond.js';
import { type Generation, generationOf, versionOf } from './version.js';

const operations = new Operations('WCS', [getCapabilities, describeCoverage, getCoverage]);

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

export const wcsService: OgcService = {
  operation: (request) => operations.require(request),

  exception(refusal, request, links) {
    const generation = generationOf(versionOf(request));
    const report = generation === '1.0' ? serviceExceptionReport : owsExceptionReport;
    return report(refusal, reports[generation], links);
  },
};

import { owsExceptionReport, type ReportFormat, serviceExceptionReport } from '../exceptions.js';
import type { OgcService, Operation } from '../model.js';
import { missingParameter, Refusal } from '../refusal.js';
import { getCapabilities } from './capabilities.js';
import { describeCoverage } from './describe.js';
import { getCoverage } from './get-coverage.js';
import { type Generation, generationOf, versionOf } from './version.js';

const served: readonly Operation[] = [getCapabilities, describeCoverage, getCoverage];
const operations = new Map(served.map((operation) => [operation.action.request.toUpperCase(), operation]));

const reports: Readonly<Record<Generation, ReportFormat>> = {
  '1.0': { version: '1.2.0', contentType: 'application/vnd.ogc.se_xml;charset=utf-8' },
  '1.1': {
    version: '1.1.0',
    contentType: 'application/xml',
    namespace: 'http://www.opengis.net/ows/1.1',
    schema: 'ows/1.1.0/owsAll.xsd',
  },
  '2.0': {
    version: '2.0.0',
    contentType: 'application/xml',
    namespace: 'http://www.opengis.net/ows/2.0',
    usesHttpStatus: true,
  },
};

export const wcsService: OgcService = {
  operation({ operation: name }) {
    if (!name) throw missingParameter('request');
    const operation = operations.get(name.toUpperCase());
    if (operation) return operation;
    throw new Refusal('OPERATION_UNSUPPORTED', `No such operation WCS ${name}`, { locator: name });
  },

  exception(refusal, request, links) {
    const generation = generationOf(versionOf(request));
    return (generation === '1.0' ? serviceExceptionReport : owsExceptionReport)(
      refusal,
      reports[generation],
      links,
    );
  },
};

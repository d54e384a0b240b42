import type { OgcService } from '../model.js';
import { Operations } from '../operations.js';
import { getCapabilities } from './capabilities.js';
import { describeCoverage } from './describe-coverage.js';
import { wcsException } from './exception.js';
import { getCoverage } from './get-coverage/operation.js';

const operations = new Operations('WCS', [getCapabilities, describeCoverage, getCoverage]);

export const wcsService: OgcService = {
  operation: (request) => operations.require(request),

  exception: wcsException,
};

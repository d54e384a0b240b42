import { xmlns } from '../../xml/namespaces.js';
import { jsonExceptionReport, serviceExceptionReport, type ReportFormat } from '../exceptions.js';
import type { Links } from '../links.js';
import type { OgcRequest, Reply } from '../model.js';
import { Refusal } from '../refusal.js';
import { formatOf } from './formats.js';
import type { Version } from './model.js';
import { parseBackground } from './params/frame.js';
import { blankPicture, messagePicture } from './picture/draw.js';
import type { Canvas } from './picture/encode.js';
import { negotiatedVersion } from './version.js';

const reports: Record<Version, ReportFormat> = {
  '1.1.1': { version: '1.1.1', contentType: 'application/vnd.ogc.se_xml;charset=utf-8' },
  '1.3.0': {
    version: '1.3.0',
    contentType: 'text/xml;charset=utf-8',
    namespace: xmlns.ogc,
    schema: 'wms/1.3.0/exceptions_1_3_0.xsd',
  },
};

// Anybody can ask for an exception, so drawing one must stay cheap.
const largestPicture = 4096 * 4096;

export async function wmsException(refusal: Refusal, request: OgcRequest, links: Links): Promise<Reply> {
  const format = reports[negotiatedVersion(request)];
  const wanted = request.params.all('EXCEPTIONS')[0]?.toLowerCase() ?? '';
  if (wanted.endsWith('json')) return jsonExceptionReport(refusal, format);

  // A failure keeps its HTTP status, so that no cache takes it for a map.
  const canvas = /(inimage|blank)$/.test(wanted) && !refusal.isFailure ? canvasOf(request) : undefined;
  if (!canvas) return serviceExceptionReport(refusal, format, links);
  const picture = wanted.endsWith('blank') ? blankPicture(canvas) : messagePicture(canvas, refusal.message);
  return { status: 200, ...(await picture) };
}

/** `undefined` unless the request says what picture it expects. */
function canvasOf({ params }: OgcRequest): Canvas | undefined {
  try {
    const format = formatOf(params.require('FORMAT'));
    const [width = 0, height = 0] = ['WIDTH', 'HEIGHT'].map((name) => params.integer(name, 1));
    if (format.kind !== 'picture' || width * height === 0 || width * height > largestPicture) {
      return undefined;
    }
    return { format, width, height, background: parseBackground(params) };
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

import { limits } from '../../../limits.js';
import type { OgcRequest, OgcSettings } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { optionsOf } from '../options.js';
import type { FeatureRequest } from '../query/model.js';
import { requireVersion } from '../version.js';
import { readKvpQueries } from './parse-kvp.js';
import { readXmlQueries } from './parse-xml.js';

/** Reads GetFeature and the operations shaped like it, from key-value pairs or XML. */
export function parseFeatureRequest(request: OgcRequest, settings: OgcSettings): FeatureRequest {
  const version = requireVersion(request);
  const options = optionsOf(request);
  const queries = request.xml ? readXmlQueries(request.xml) : readKvpQueries(request.params, version);
  if (queries.length > limits.layers) {
    throw new Refusal('TOO_LARGE', `The request has more queries than the limit of ${limits.layers}`);
  }
  const resultType = options.get('RESULTTYPE')?.toLowerCase() ?? 'results';
  if (resultType !== 'results' && resultType !== 'hits') {
    throw invalidParameter('resultType', 'expected results or hits');
  }
  const [count, maxFeatures] = [options.integer('COUNT'), options.integer('MAXFEATURES')];
  return {
    version,
    queries,
    outputFormat: options.get('OUTPUTFORMAT'),
    hits: resultType === 'hits',
    count: version === '2.0.0' ? (count ?? maxFeatures) : (maxFeatures ?? count),
    startIndex: options.integer('STARTINDEX'),
    formatOptions: readFormatOptions(request.params.get('FORMAT_OPTIONS')),
    passed: options.pick(settings.passParameters),
  };
}

function readFormatOptions(text = ''): Map<string, string> {
  const options = new Map<string, string>();
  for (const option of text.split(';')) {
    const colon = option.indexOf(':');
    if (colon > 0) options.set(option.slice(0, colon).trim().toLowerCase(), option.slice(colon + 1));
  }
  return options;
}

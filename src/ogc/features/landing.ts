import type { OgcContext } from '../model.js';
import { mediaTypes, urlOf } from './documents.js';

const specifications = 'http://www.opengis.net/spec';

export function landingPage(context: OgcContext): object {
  return {
    title: 'Features',
    description: 'The vector layers that you may read, as OGC API Features',
    links: [
      { href: urlOf(context, []), rel: 'self', type: mediaTypes.json, title: 'This document' },
      {
        href: urlOf(context, ['api']),
        rel: 'service-desc',
        type: mediaTypes.openApi,
        title: 'API definition',
      },
      {
        href: urlOf(context, ['conformance']),
        rel: 'conformance',
        type: mediaTypes.json,
        title: 'Conformance classes',
      },
      { href: urlOf(context, ['collections']), rel: 'data', type: mediaTypes.json, title: 'Collections' },
    ],
  };
}

export const conformance = {
  conformsTo: [
    'ogcapi-features-1/1.0/conf/core',
    'ogcapi-features-1/1.0/conf/oas30',
    'ogcapi-features-1/1.0/conf/geojson',
    'ogcapi-features-2/1.0/conf/crs',
    'ogcapi-features-3/1.0/conf/queryables',
    'ogcapi-features-3/1.0/conf/queryables-query-parameters',
    'ogcapi-features-3/1.0/conf/filter',
    'ogcapi-features-3/1.0/conf/features-filter',
    'cql2/1.0/conf/cql2-text',
    'cql2/1.0/conf/basic-cql2',
    'cql2/1.0/conf/advanced-comparison-operators',
    'cql2/1.0/conf/basic-spatial-functions',
  ].map((name) => `${specifications}/${name}`),
};

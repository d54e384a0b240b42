import { lonLatSrid } from '../../geometry/crs/crs.js';
import type { Params } from '../../ogc/params.js';
import { invalidParameter } from '../../ogc/refusal.js';
import { defaultAxisOrder, type WfsVersion } from '../../ogc/wfs/version.js';
import { layers, type SampleFeature, type SampleLayer } from '../sample/layers.js';
import { asGeoJson, asGml, crsOf, type Page } from './features.js';
import type { Answer, Operations, SampleRequest } from './model.js';
import { filtersOf, layerNamed, listAt, select } from './select.js';
import { jsonSchemaOf, wfsCapabilities, xmlSchemaOf } from './wfs-documents.js';

export const wfs: Operations = new Map(
  Object.entries({
    getcapabilities: (request: SampleRequest) => wfsCapabilities(request, versionOf(request.params)),
    describefeaturetype: ({ params }: SampleRequest) =>
      wantsJson(params) ? jsonSchemaOf(typesOf(params)) : xmlSchemaOf(typesOf(params), versionOf(params)),
    getfeature: getFeature,
  }),
);

function versionOf(params: Params): WfsVersion {
  const version = params.get('ACCEPTVERSIONS') ?? params.get('VERSION');
  return version === '1.0.0' || version === '1.1.0' ? version : '2.0.0';
}

function wantsJson(params: Params): boolean {
  const format = params.get('OUTPUTFORMAT') ?? 'gml';
  if (!/json|gml|xml/i.test(format)) throw invalidParameter('outputFormat', 'expected GML or GeoJSON');
  return /json/i.test(format);
}

function typesOf(params: Params): readonly SampleLayer[] {
  const names = params.get('TYPENAMES') ?? params.get('TYPENAME');
  return names?.split(/[(),]/).filter(Boolean).map(layerNamed) ?? layers;
}

function getFeature(request: SampleRequest): Answer {
  const { params } = request;
  const version = versionOf(params);
  const filterAt = filtersOf(params);
  let skip = params.integer('STARTINDEX') ?? 0;
  let room = params.integer('COUNT') ?? params.integer('MAXFEATURES') ?? Infinity;
  const pages = typesOf(params).map((layer, index): Page => {
    const all = sorted(
      select(layer, filterAt(index), defaultAxisOrder(version)),
      listAt(params.get('SORTBY'), index),
    );
    const features = all.slice(skip, skip + room);
    skip = Math.max(0, skip - all.length);
    room -= features.length;
    return { layer, features, matched: all.length, attributes: listAt(params.get('PROPERTYNAME'), index) };
  });
  const srsName = params.get('SRSNAME');
  const hitsOnly = params.get('RESULTTYPE') === 'hits';
  if (wantsJson(params) && !hitsOnly) return asGeoJson(pages, srsName ? crsOf(srsName).srid : lonLatSrid);
  return asGml(pages, { request, version, srsName, hitsOnly });
}

function sorted(features: SampleFeature[], keys: readonly string[] = []): SampleFeature[] {
  // Sorting is stable, so the first key decides when it is applied last.
  for (const key of keys.toReversed()) {
    const [name = '', order = 'A'] = key.split(' ');
    const sign = order.startsWith('D') ? -1 : 1;
    features.sort(
      ({ values: { [name]: a = '' } }, { values: { [name]: b = '' } }) =>
        sign * (Number(a > b) - Number(a < b)),
    );
  }
  return features;
}

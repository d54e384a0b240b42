import { isNorthFirst, lonLatSrid, parseCrsName } from '../../geometry/crs/crs.js';
import { transformGeometry } from '../../geometry/crs/transform.js';
import { swapAxes } from '../../geometry/shapes/positions.js';
import { gmlNamespaces, writeGeometry, type GmlVersion } from '../../gml/write.js';
import { invalidParameter } from '../../ogc/refusal.js';
import { wfsNamespaces, type WfsVersion } from '../../ogc/wfs/version.js';
import { encodeQuery } from '../../upstream/encode.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, optionalElement, type Markup } from '../../xml/write.js';
import {
  geometryName,
  namespaceUri,
  workspace,
  type SampleFeature,
  type SampleLayer,
} from '../sample/layers.js';
import { jsonAnswer, xmlAnswer, type Answer, type SampleRequest } from './model.js';

export interface Page {
  readonly layer: SampleLayer;
  readonly features: readonly SampleFeature[];
  /** Before paging. */
  readonly matched: number;
  /** Absent for all. */
  readonly attributes?: readonly string[];
}

export const gmlOf: Readonly<Record<WfsVersion, { version: GmlVersion; type: string; srsName: string }>> = {
  '1.0.0': { version: '2', type: 'text/xml; subtype=gml/2.1.2', srsName: 'EPSG:4326' },
  '1.1.0': { version: '3.1', type: 'text/xml; subtype=gml/3.1.1', srsName: 'urn:x-ogc:def:crs:EPSG:4326' },
  '2.0.0': {
    version: '3.2',
    type: 'application/gml+xml; version=3.2',
    srsName: 'urn:ogc:def:crs:EPSG::4326',
  },
};

const shows = ({ attributes }: Page, name: string): boolean => attributes?.includes(name) ?? true;
const valuesOf = (page: Page, { values }: SampleFeature): [string, string | number][] =>
  Object.entries(values).filter(([name]) => shows(page, name));
const sum = (pages: readonly Page[], count: (page: Page) => number): number =>
  pages.reduce((total, page) => total + count(page), 0);

export function asGeoJson(pages: readonly Page[], srid: number): Answer {
  const features = pages.flatMap((page) =>
    page.features.map((feature) => ({
      type: 'Feature',
      id: feature.id,
      geometry: shows(page, geometryName) ? transformGeometry(feature.geometry, lonLatSrid, srid) : null,
      geometry_name: geometryName,
      properties: Object.fromEntries(valuesOf(page, feature)),
    })),
  );
  const matched = sum(pages, (page) => page.matched);
  const crs = { type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${srid}` } };
  return jsonAnswer({
    type: 'FeatureCollection',
    features,
    totalFeatures: matched,
    numberMatched: matched,
    numberReturned: features.length,
    crs,
  });
}

export interface GmlRequest {
  readonly request: SampleRequest;
  readonly version: WfsVersion;
  readonly srsName?: string;
  readonly hitsOnly?: boolean;
}

export function asGml(pages: readonly Page[], { request, version, srsName, hitsOnly }: GmlRequest): Answer {
  const gml = gmlOf[version];
  const shown = hitsOnly
    ? []
    : pages.flatMap((page) =>
        page.features.map((feature) => featureOf(page, feature, gml.version, srsName ?? gml.srsName)),
      );
  const numberMatched = sum(pages, (page) => page.matched);
  const counts = {
    '1.0.0': {},
    '1.1.0': { numberOfFeatures: hitsOnly ? numberMatched : shown.length },
    '2.0.0': { numberMatched, numberReturned: shown.length, timeStamp: new Date().toISOString() },
  };
  const typeName = pages.map(({ layer }) => layer.qualifiedName).join(',');
  const schema = `${request.base}/wfs?${encodeQuery({ service: 'WFS', version, request: 'DescribeFeatureType', typeName })}`;
  const attributes = {
    'xmlns:wfs': wfsNamespaces[version],
    'xmlns:gml': gmlNamespaces[gml.version],
    'xmlns:xsi': xmlns.xsi,
    [`xmlns:${workspace}`]: namespaceUri,
    ...counts[version],
    'xsi:schemaLocation': `${namespaceUri} ${schema}`,
  };
  const members = shown.map((feature) =>
    element(version === '2.0.0' ? 'wfs:member' : 'gml:featureMember', {}, feature),
  );
  return xmlAnswer(element('wfs:FeatureCollection', attributes, members), gml.type);
}

export function crsOf(srsName: string): { srid: number; yFirst: boolean } {
  const crs = parseCrsName(srsName);
  if (!crs) throw invalidParameter('srsName', `${srsName} is unknown`);
  return { srid: crs.srid, yFirst: crs.authorityOrder && isNorthFirst(crs.srid) };
}

function featureOf(page: Page, feature: SampleFeature, version: GmlVersion, srsName: string): Markup {
  const { srid, yFirst } = crsOf(srsName);
  const geometry = transformGeometry(feature.geometry, lonLatSrid, srid);
  const id = version === '3.2' ? `${feature.id}.${geometryName}` : undefined;
  const shape = writeGeometry(yFirst ? swapAxes(geometry) : geometry, { version, srsName, id });
  return element(
    page.layer.qualifiedName,
    { [version === '2' ? 'fid' : 'gml:id']: feature.id },
    shows(page, geometryName) ? element(`${workspace}:${geometryName}`, {}, shape) : undefined,
    valuesOf(page, feature).map(([name, value]) => optionalElement(`${workspace}:${name}`, value)),
  );
}

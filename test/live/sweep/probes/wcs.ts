import { handFilter } from '../limits.js';
import { listing, type Params, type Probe } from './model.js';

const places = { edge: [9.5, 44.5, 11.5, 46.5], inside: [10.2, 45.2, 10.8, 45.8] };

const idOf = (version: string, id: string) => (version.startsWith('2') ? id.replace(':', '__') : id);

export function describeCoverage(id: string, version: string): Probe {
  const key = { '1.0': 'coverage', '1.1': 'identifiers', '2.0': 'coverageId' }[version.slice(0, 3)];
  return listing({
    path: '/wcs',
    params: { service: 'WCS', version, request: 'DescribeCoverage', [key]: idOf(version, id) },
  });
}

export function getCoverage(
  id: string,
  version: string,
  format: string,
  where: keyof typeof places = 'edge',
): Probe {
  const [west, south, east, north] = places[where];
  // As they are stored. A coarser picture would lose a margin.
  const cells = Math.round((east - west) * 20);
  const selection: Params = {
    '1.0': { coverage: id, crs: 'EPSG:4326', bbox: places[where].join(), width: cells, height: cells },
    '1.1': { identifier: id, boundingbox: [south, west, north, east, 'urn:ogc:def:crs:EPSG::4326'].join() },
    '2.0': { coverageId: idOf(version, id) },
  }[version.slice(0, 3)];
  const subsets =
    version.startsWith('2') && !id.endsWith('_utm')
      ? `?subset=Long(${west},${east})&subset=Lat(${south},${north})`
      : '';
  const request = {
    path: `/wcs${subsets}`,
    params: { service: 'WCS', version, request: 'GetCoverage', ...selection, format },
  };
  return {
    request,
    shows: where === 'edge' ? 'coverage' : 'coverage inside',
    oracle: (limit) => ({ ...request, params: { ...request.params, cql_filter: handFilter(limit, id) } }),
  };
}

export function postedCoverage(id: string, version: string): Probe {
  const [west, south, east, north] = places.edge;
  const trim = (axis: string, low: number, high: number) =>
    `<DimensionTrim><Dimension>${axis}</Dimension><TrimLow>${low}</TrimLow><TrimHigh>${high}</TrimHigh></DimensionTrim>`;
  const [namespace, content] = {
    '1.0': [
      '',
      `<sourceCoverage>${id}</sourceCoverage><domainSubset><spatialSubset><gml:Envelope srsName="EPSG:4326"><gml:pos>${west} ${south}</gml:pos><gml:pos>${east} ${north}</gml:pos></gml:Envelope><gml:Grid dimension="2"><gml:limits><gml:GridEnvelope><gml:low>0 0</gml:low><gml:high>39 39</gml:high></gml:GridEnvelope></gml:limits><gml:axisName>x</gml:axisName><gml:axisName>y</gml:axisName></gml:Grid></spatialSubset></domainSubset><output><crs>EPSG:4326</crs><format>GeoTIFF</format></output>`,
    ],
    '1.1': [
      '/1.1.1',
      `<ows:Identifier>${id}</ows:Identifier><DomainSubset><ows:BoundingBox crs="urn:ogc:def:crs:EPSG::4326"><ows:LowerCorner>${south} ${west}</ows:LowerCorner><ows:UpperCorner>${north} ${east}</ows:UpperCorner></ows:BoundingBox></DomainSubset><Output format="image/tiff"/>`,
    ],
    '2.0': [
      '/2.0',
      `<CoverageId>${idOf(version, id)}</CoverageId>${trim('Long', west, east)}${trim('Lat', south, north)}<format>image/tiff</format>`,
    ],
  }[version.slice(0, 3)];
  const xml = `<GetCoverage service="WCS" version="${version}" xmlns="http://www.opengis.net/wcs${namespace}" xmlns:ows="http://www.opengis.net/ows/1.1" xmlns:gml="http://www.opengis.net/gml">${content}</GetCoverage>`;
  const request = { path: '/wcs', xml };
  // The proxy sends key-value pairs, for which GeoServer picks a finer grid in WCS 1.1.
  const like = version.startsWith('1.1') ? getCoverage(id, version, 'image/tiff').request : request;
  return { request, shows: 'coverage', oracle: () => like };
}

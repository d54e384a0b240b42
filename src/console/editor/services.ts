const maps = [
  'GetCapabilities',
  'GetMap',
  'GetFeatureInfo',
  'GetLegendGraphic',
  'DescribeLayer',
  'GetStyles',
];
const features = [
  'GetCapabilities',
  'DescribeFeatureType',
  'GetFeature',
  'GetPropertyValue',
  'Transaction',
  'LockFeature',
  'GetFeatureWithLock',
];

const requestsByService = new Map([
  ['WMS', maps],
  ['WFS', features],
  ['WCS', ['GetCapabilities', 'DescribeCoverage', 'GetCoverage']],
  ['WPS', ['GetCapabilities', 'DescribeProcess', 'Execute']],
  ['WMTS', ['GetCapabilities', 'GetTile', 'GetFeatureInfo']],
  ['TMS', ['GetCapabilities', 'GetTile']],
  ['GWC', ['GetCapabilities', 'GetTile', 'GetMap']],
]);

export const services = [...requestsByService.keys()];

/** Those of all services, for one that is not listed. */
export function requestsOfService(service: string): string[] {
  return (
    requestsByService.get(service.trim().toUpperCase()) ?? [
      ...new Set([...requestsByService.values()].flat()),
    ]
  );
}

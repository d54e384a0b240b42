import { encodeQuery } from '../upstream/encode.js';
import { samplePassword, type Visitor } from './accounts.js';
import { group, workspace } from './sample/layers.js';
import { extent } from './sample/shapes.js';

export interface Addresses {
  /** Ends in `/geoserver`. */
  readonly proxy: string;
  readonly admin: string;
  /** Absent when the settings gave it, so that it is not printed. */
  readonly adminPassword?: string;
}

const map = {
  service: 'WMS',
  version: '1.1.1',
  request: 'GetMap',
  layers: group.qualifiedName,
  srs: 'EPSG:4326',
  bbox: extent.join(','),
  width: '1000',
  height: '750',
  format: 'image/png',
};

const parcels = {
  service: 'WFS',
  request: 'GetFeature',
  typeNames: `${workspace}:parcels`,
  outputFormat: 'json',
};

/** What the demo prints: whom to be, and where to look. */
export function welcomeText(
  visitors: readonly Visitor[],
  { proxy, admin, adminPassword }: Addresses,
): string {
  const tours = visitors.flatMap(({ user, sees, authkey }) => [
    `${user ?? 'Anyone'} sees ${sees}`,
    `  map      ${proxy}/wms?${encodeQuery({ ...map, authkey })}`,
    ...(user ? [`  parcels  ${proxy}/wfs?${encodeQuery({ ...parcels, authkey })}`] : []),
    '',
  ]);
  // A browser sends no fragment, and the console takes it out of the address at once.
  const login = adminPassword ? `#/view-as?${encodeQuery({ password: adminPassword })}` : '';
  return [
    'Fenceline is running in front of a sample map server. Nothing is kept when it stops.',
    '',
    ...tours,
    `In QGIS or GDAL, log in as one of these users with the password ${samplePassword}`,
    `  WMS      ${proxy}/wms?service=WMS&request=GetCapabilities`,
    `  WFS      ${proxy}/wfs?service=WFS&request=GetCapabilities`,
    '',
    `Read and edit the rules as admin, with the password ${adminPassword ?? 'that you set'}`,
    `  rules    ${admin}/geoserver/rest/geofence/rules`,
    `  API      ${admin}/api/docs`,
    '',
    'Start here, to compare what these users see and to change the rules',
    `  console  ${admin}/console/${login}`,
    '',
  ].join('\n');
}

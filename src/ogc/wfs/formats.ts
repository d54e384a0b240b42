import type { GmlVersion } from '../../gml/write.js';
import { invalidParameter } from '../refusal.js';
import type { WfsVersion } from './version.js';

/** `name` is what the upstream is asked for. */
export type OutputFormat =
  | { readonly kind: 'gml'; readonly name: string; readonly version: GmlVersion }
  /** The proxy rewrites the features of these. */
  | { readonly kind: 'json' | 'csv'; readonly name: string }
  /** These hold nothing but the rows and columns that were asked for, so the upstream can apply some limits. */
  | { readonly kind: 'shapefile' | 'plain'; readonly name: string }
  /** An extension that the proxy knows nothing about. */
  | { readonly kind: 'unknown'; readonly name: string };

export const gmlFormats = {
  '1.0.0': { kind: 'gml', name: 'GML2', version: '2' },
  '1.1.0': { kind: 'gml', name: 'gml3', version: '3.1' },
  '2.0.0': { kind: 'gml', name: 'gml32', version: '3.2' },
} as const satisfies Record<WfsVersion, OutputFormat>;

export const jsonFormat: OutputFormat = { kind: 'json', name: 'application/json' };

const plainFormats = [
  'KML',
  'application/vnd.google-earth.kml+xml',
  'geopackage',
  'geopkg',
  'gpkg',
  'application/x-gpkg',
  'application/geopackage+sqlite3',
  'application/flatgeobuf',
  'flatgeobuf',
  'excel',
  'excel2007',
  'DXF',
  'DXF-ZIP',
];

const spellings: readonly (readonly [OutputFormat, ...string[]])[] = [
  [gmlFormats['1.0.0'], 'text/xml; subtype=gml/2.1.2'],
  [gmlFormats['1.1.0'], 'text/xml; subtype=gml/3.1.1', 'application/gml+xml; version=3.1'],
  [
    gmlFormats['2.0.0'],
    'text/xml; subtype=gml/3.2',
    'text/xml; subtype=gml/3.2.1',
    'application/gml+xml; version=3.2',
  ],
  [jsonFormat, 'json', 'geojson', 'application/geo+json'],
  [{ kind: 'csv', name: 'csv' }, 'text/csv'],
  [{ kind: 'shapefile', name: 'SHAPE-ZIP' }, 'application/zip'],
  ...plainFormats.map((name) => [{ kind: 'plain', name }] as const),
];

/** An unescaped `+` arrives as a space. */
export function formatKey(name: string): string {
  return name.toLowerCase().replace(/[\s+"]/g, '');
}

const formats = new Map(
  spellings.flatMap(([format, ...aliases]) =>
    [format.name, ...aliases].map((name) => [formatKey(name), format]),
  ),
);

/** JSONP would let any web page read as the caller, and compressed GML hides the upstream's links. */
export const refusedFormats = /javascript|jsonp|gml2-gzip/i;

export function outputFormatOf(name: string | undefined, version: WfsVersion): OutputFormat {
  if (name === undefined) return gmlFormats[version];
  if (refusedFormats.test(name) || !/^[\w .+/;="-]{1,100}$/.test(name)) {
    throw invalidParameter('outputFormat', `${name} is not served`);
  }
  return formats.get(formatKey(name)) ?? { kind: 'unknown', name };
}

export type Codec = 'png' | 'png8' | 'jpeg' | 'gif' | 'tiff' | 'geotiff' | 'jpeg-png' | 'jpeg-png8';

/** Pixels that the proxy can mask and encode again. */
export interface PictureFormat {
  readonly kind: 'picture';
  readonly name: string;
  readonly codec: Codec;
}

export interface OtherFormat {
  /**
   * - `drawing`: shapes and labels, with no attributes.
   * - `features`: whole features with all their attributes.
   * - `feed`, `kml`: the same, with links that repeat the request.
   * - `preview`: a page with no data, which asks for maps.
   * - `unknown`: from an extension, so that nothing is known of what it carries.
   */
  readonly kind: 'drawing' | 'features' | 'feed' | 'kml' | 'preview' | 'unknown';
  readonly name: string;
}

export type MapFormat = PictureFormat | OtherFormat;

export const png: PictureFormat = { kind: 'picture', name: 'image/png', codec: 'png' };
export const kmlType = 'application/vnd.google-earth.kml+xml';
export const kmzType = 'application/vnd.google-earth.kmz';

const picture = (name: string, codec: Codec): PictureFormat => ({ kind: 'picture', name, codec });

/** Each format under the name that GeoServer knows best, then its other spellings. */
const formats: readonly (readonly [MapFormat, ...string[]])[] = [
  [png, 'image/png; mode=24bit', 'image/png; mode=32bit'],
  [picture('image/png; mode=8bit', 'png8'), 'image/png8'],
  [picture('image/jpeg', 'jpeg')],
  [picture('image/gif', 'gif')],
  [picture('image/tiff', 'tiff')],
  [picture('image/tiff8', 'tiff')],
  [picture('image/geotiff', 'geotiff')],
  [picture('image/geotiff8', 'geotiff')],
  [picture('image/vnd.jpeg-png', 'jpeg-png')],
  [picture('image/vnd.jpeg-png8', 'jpeg-png8')],
  [{ kind: 'drawing', name: 'image/svg+xml' }, 'image/svg'],
  [{ kind: 'drawing', name: 'application/pdf' }],
  [{ kind: 'features', name: 'application/json;type=utfgrid' }, 'utfgrid'],
  [{ kind: 'features', name: 'application/json;type=geojson' }, 'geojson'],
  [{ kind: 'features', name: 'application/json;type=topojson' }, 'topojson'],
  [
    { kind: 'features', name: 'application/vnd.mapbox-vector-tile' },
    'application/x-protobuf;type=mapbox-vector',
    'pbf',
  ],
  [{ kind: 'feed', name: 'application/rss+xml' }, 'rss'],
  [{ kind: 'feed', name: 'application/atom+xml' }, 'atom'],
  [{ kind: 'kml', name: kmlType }, 'kml', 'application/vnd.google-earth.kml'],
  [{ kind: 'kml', name: `${kmlType};mode=networklink` }],
  [{ kind: 'kml', name: kmzType }, 'kmz', `${kmzType}+xml`],
  [{ kind: 'kml', name: `${kmzType};mode=networklink` }],
  [{ kind: 'preview', name: 'application/openlayers' }, 'openlayers', 'text/html; subtype=openlayers'],
  [{ kind: 'preview', name: 'application/openlayers2' }, 'text/html; subtype=openlayers2'],
  [{ kind: 'preview', name: 'application/openlayers3' }, 'text/html; subtype=openlayers3'],
];

// An unescaped plus arrives as a space.
const keyOf = (name: string): string => name.toLowerCase().replace(/[\s+]/g, '');

const bySpelling = new Map(
  formats.flatMap(([format, ...aliases]) => [format.name, ...aliases].map((name) => [keyOf(name), format])),
);

export function formatOf(name: string): MapFormat {
  return bySpelling.get(name) ?? bySpelling.get(keyOf(name)) ?? { kind: 'unknown', name };
}

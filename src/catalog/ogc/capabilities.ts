import { unescape } from 'node:querystring';
import { parseCrsName } from '../../geometry/crs/crs.js';
import type { Bounds } from '../../geometry/model.js';
import { boundsFrom } from '../../geometry/shapes/positions.js';
import type { Send } from '../../upstream/model.js';
import { badAnswer } from '../requests.js';
import { ask, scan } from './client.js';

export interface Extent {
  srid?: number;
  lonLatBounds?: Bounds;
}

/** A `Layer` of the WMS capabilities: a layer, a group, or a folder with no name. */
export interface MapEntry extends Extent {
  name?: string;
  queryable: boolean;
  cascaded: boolean;
  /** GeoServer writes the `opaque` attribute on layers alone. */
  isLayer: boolean;
  styles: string[];
  dimensions: string[];
  children: MapEntry[];
}

export interface ServiceListing<T> {
  readonly entries: T;
  /** Prefix to URI, as the root element declares them. */
  readonly namespaces: ReadonlyMap<string, string>;
  readonly sequence?: string;
  /** The base of the document's links. */
  readonly base?: string;
}

type Header = Omit<ServiceListing<never>, 'entries'>;

const noHeader: Header = { namespaces: new Map() };
const capabilitiesRoot = /Capabilities$/;

function headerOf(attributes: Readonly<Record<string, string>>): Header {
  const declared = Object.entries(attributes).filter(([key]) => key.startsWith('xmlns:'));
  return {
    namespaces: new Map(declared.map(([key, uri]) => [key.slice('xmlns:'.length), uri])),
    sequence: attributes.updateSequence,
    base: /\s(\S+)\/schemas\/w[mf]s\//.exec(attributes['xsi:schemaLocation'] ?? '')?.[1],
  };
}

export async function readMapEntries(send: Send): Promise<ServiceListing<MapEntry[]>> {
  const answer = await ask(send, '/wms', { service: 'WMS', version: '1.3.0', request: 'GetCapabilities' });
  if (answer.text === undefined) {
    if (/is disabled|No service/.test(answer.refusal)) return { ...noHeader, entries: [] };
    // Going on without the groups would free their members from the rules on them.
    throw badAnswer(`GeoServer gave no WMS capabilities: ${answer.refusal}`);
  }
  let header = noHeader;
  const entries: MapEntry[] = [];
  const open: MapEntry[] = [];
  await scan(answer.text, capabilitiesRoot, {
    open(name, attributes, parent) {
      const current = open.at(-1);
      if (parent === undefined) header = headerOf(attributes);
      else if (name === 'Layer') {
        const entry = mapEntryOf(attributes);
        (current?.children ?? entries).push(entry);
        open.push(entry);
      } else if (current && name === 'BoundingBox') readBoundingBox(current, attributes);
      else if (current && name === 'Dimension') current.dimensions.push(attributes.name ?? '');
    },
    close(name, text, parent) {
      const current = open.at(-1);
      if (name === 'Layer') open.pop();
      if (!current || name !== 'Name' || !text) return;
      if (parent === 'Layer') current.name = text;
      if (parent === 'Style') current.styles.push(text);
    },
  });
  // A copy, because a substring keeps the whole document in memory.
  return structuredClone({ ...header, entries });
}

function mapEntryOf({ queryable, cascaded, opaque }: Readonly<Record<string, string>>): MapEntry {
  return {
    queryable: queryable === '1',
    cascaded: Number(cascaded) > 0,
    isLayer: opaque !== undefined,
    styles: [],
    dimensions: [],
    children: [],
  };
}

/** The box in the layer's own CRS comes before any in the service's other CRSs. */
function readBoundingBox(
  entry: MapEntry,
  { CRS, minx, miny, maxx, maxy }: Readonly<Record<string, string>>,
): void {
  if (CRS === 'CRS:84') entry.lonLatBounds ??= boundsFrom([minx, miny, maxx, maxy]);
  else entry.srid ??= parseCrsName(CRS ?? '')?.srid;
}

/** Empty when the service is off. */
export async function readFeatureTypes(
  send: Send,
  scopePath = '',
  sections = 'FeatureTypeList',
): Promise<ServiceListing<Map<string, Extent>>> {
  const params = { service: 'WFS', version: '1.1.0', request: 'GetCapabilities', sections };
  const { text: xml } = await ask(send, `${scopePath}/wfs`, params);
  const entries = new Map<string, Extent>();
  if (xml === undefined) return { ...noHeader, entries };
  let header = noHeader;
  let current: Extent = {};
  let lowerCorner = '';
  await scan(xml, capabilitiesRoot, {
    open(name, attributes, parent) {
      if (parent === undefined) header = headerOf(attributes);
      if (name === 'FeatureType') current = {};
    },
    close(name, text, parent) {
      if (name === 'Name' && parent === 'FeatureType') entries.set(text, current);
      else if (name === 'DefaultSRS') current.srid = parseCrsName(text)?.srid;
      else if (name === 'LowerCorner') lowerCorner = text;
      else if (name === 'UpperCorner') current.lonLatBounds = boundsFrom(`${lowerCorner} ${text}`.split(' '));
    },
  });
  return structuredClone({ ...header, entries });
}

/** A section that lists no layers, so that GeoServer answers at once however many there are. */
export async function readSequence(send: Send): Promise<string | undefined> {
  return (await readFeatureTypes(send, '', 'ServiceIdentification')).sequence;
}

/** Empty when the service is off. */
export async function readCoverageNames(send: Send): Promise<Set<string>> {
  const { text: xml } = await ask(send, '/wcs', {
    service: 'WCS',
    version: '1.1.1',
    request: 'GetCapabilities',
  });
  const names = new Set<string>();
  if (xml === undefined) return names;
  await scan(xml, capabilitiesRoot, {
    close(name, text, parent) {
      if (name === 'Identifier' && parent === 'CoverageSummary') names.add(text);
    },
  });
  return structuredClone(names);
}

/** Empty when the tile cache is off or failing, which costs the catalog nothing that it must have. */
export async function readTileLayerNames(send: Send): Promise<Set<string>> {
  const response = await send({ path: '/gwc/service/tms/1.0.0' });
  const links = (await response.text()).matchAll(/\/tms\/1\.0\.0\/([^"@]+)@/g);
  return new Set(Array.from(links, ([, name = '']) => unescape(name.replaceAll('+', ' '))).sort());
}

/** No document names the default namespace, but the complaint about an unknown type does. */
export async function readDefaultNamespace(send: Send): Promise<string | undefined> {
  const params = {
    service: 'WFS',
    version: '1.1.0',
    request: 'DescribeFeatureType',
    typeName: 'fenceline-probe',
  };
  const { refusal } = await ask(send, '/wfs', params);
  return /\{([^{}]+)\}fenceline-probe/.exec(refusal ?? '')?.[1];
}

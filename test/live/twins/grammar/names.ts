import fc, { type Arbitrary } from 'fast-check';
import { isEdited, twinLayers } from '../worlds/layers.js';
import { rasterStyles, styleGroups, twinGroups, vectorStyles } from '../worlds/portrayal.js';
import { twinRasters } from '../worlds/rasters.js';
import { anyOf, pick, text, weighted, word } from './choice.js';

/** Every URL in a request starts with this, and is sent with the address of the test's own stand-in. */
export const standIn = 'http://stand-in.invalid';
export const url = text`${standIn}/${word('a.sld icon.png icon.svg wfs schema.xsd font.ttf')}`;

const separator = pick(',', ';', ')(', '(', ')', ' ', "'", '"', '&', ':', '/', '\\', '\n', '%2C', '=');

/** Mostly the name as it is; else in another spelling, or joined to a second one. */
export function spelt(name: Arbitrary<string>, oddShare = 0.05): Arbitrary<string> {
  const odd = anyOf(
    text`${name},${name}`,
    text`${name}${separator}${name}`,
    text`${name}${separator}`,
    name.map((plain) => plain.replace(/^\w+:/, '')),
    name.map((plain) => plain.toUpperCase()),
    text`${pick(' ', ':', 'tw:', 'vault:', '@', '//', './')}${name}`,
    text`${name}${pick(' ', '[1]', '/..', '.1', '_x')}`,
  );
  return weighted([1 - oddShare, name], [oddShare, odd]);
}

const read = twinLayers.filter((layer) => !isEdited(layer));
const idsOf = (layers: readonly { id: string }[]) => pick(...layers.map(({ id }) => id));
const permitted = read.filter(({ secrets }) => !secrets.includes('all'));
const denied = idsOf(read.filter((layer) => !permitted.includes(layer)));
const isInner = ({ id }) => /inner|mute/.test(id);

export const table = idsOf(permitted.filter(({ store }) => store === 'postgis'));
export const areaLayer = idsOf(permitted.filter(({ secrets }) => secrets.includes('area')));
export const cutLayer = idsOf(
  permitted.filter(({ secrets, id }) => /clip|border/.test(secrets.join()) && !isInner({ id })),
);
export const layerWithSecretValues = idsOf(
  permitted.filter(({ secrets, id }) => secrets.includes('values') && !isInner({ id })),
);
export const featureType = weighted(
  [12, idsOf(permitted)],
  [6, table],
  [2, layerWithSecretValues],
  [1, denied],
);
export const vectorLayer = weighted(
  [30, idsOf(permitted.filter((layer) => !isInner(layer) && !layer.secrets.includes('geometry')))],
  [5, cutLayer],
  [4, layerWithSecretValues],
  [1, denied],
  [1, idsOf(permitted)],
);
export const raster = weighted(
  [20, idsOf(twinRasters.filter(({ secret }) => secret && secret !== 'all'))],
  [2, idsOf(twinRasters)],
);
export const group = weighted(
  [2, idsOf(twinGroups)],
  [1, idsOf(twinGroups.filter(({ mode }) => mode.startsWith('OPAQUE')))],
);
export const mapLayer = spelt(weighted([6, vectorLayer], [3, group], [1.5, raster]), 0.02);
export const editedType = idsOf(twinLayers.filter(isEdited));

export const styleName = weighted(
  [10, pick(...Object.keys(vectorStyles))],
  [2, word('by_owner by_pin')],
  [2, word('twice twice private')],
  [
    1,
    pick(
      ...Object.keys(styleGroups),
      'other',
      'ramp',
      'raster',
      'point',
      'generic',
      'vault:private',
      'private',
    ),
  ],
);

export const rasterStyleName = pick(...Object.keys(rasterStyles));

export const numberColumn = weighted([5, 'depth'], [3, 'zone'], [2, 'pin']);
export const textColumn = weighted([8, word('label name label grade')], [2, 'owner'], [0.3, 'ghost']);
export const column = weighted(
  [5, textColumn],
  [4, numberColumn],
  [1, 'the_geom'],
  [0.2, word('spot taken fid')],
);

/** Ends every sort, since the order of rows that tie may be learnt. */
export const tieBreaker = 'serial';

export const featureId = (layer: Arbitrary<string>) =>
  text`${layer.map((id) => id.split(':')[1])}.${fc.integer({ min: 1, max: 14 })}`;

/** Where a service is asked: globally, or under a workspace, a layer or a group. */
export const scope = weighted(
  [90, ''],
  [5, '/tw'],
  [0.5, word('/vault /phantom /global')],
  [1, anyOf(vectorLayer, group).map((id) => `/${id.split(':').map(encodeURIComponent).join('/')}`)],
);

export interface TwinRequest {
  readonly path: string;
  readonly params?: Record<string, string | number | boolean | undefined>;
  readonly xml?: string;
  /** Sends the parameters as a form. */
  readonly asForm?: boolean;
}

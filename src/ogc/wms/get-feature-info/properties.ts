import type { LayerDetail } from '../../../catalog/model.js';
import { resolveAttribute } from '../../../filter/bind.js';
import { canRead, hidesGeometry } from '../../decision.js';
import { invalidParameter } from '../../refusal.js';
import { cutOf } from '../layers/filters.js';
import type { PlannedLayer } from '../model.js';
import type { InfoFormat } from './formats.js';

export interface QueriedLayer extends PlannedLayer {
  readonly detail: LayerDetail;
  /** Absent for all of them. */
  readonly properties?: readonly string[];
  /** Takes the place of the client's `clip`. */
  readonly clip?: string;
  /** The pixels around the point in which to look, where that must not be left to GeoServer. */
  readonly buffer?: number;
}

/** Whether the proxy cuts the features' shapes, or some are left out, or neither. */
export type Shapes = 'cut' | 'partial' | 'whole';

/** Cutting needs a format with shapes in it, and features whose layer can be told from their name. */
export function canCut(plannedLayers: readonly QueriedLayer[], { kind }: InfoFormat): boolean {
  const names = new Set(plannedLayers.map(({ layer }) => layer.name));
  return (
    /json|gml/.test(kind) &&
    names.size === plannedLayers.length &&
    plannedLayers.every(({ detail }) => detail.type === 'vector')
  );
}

export function shapesOf(plannedLayers: readonly QueriedLayer[], cuts: boolean): Shapes {
  if (plannedLayers.some(({ decision, detail }) => cutOf(decision, detail))) return cuts ? 'cut' : 'partial';
  return plannedLayers.some((planned) => hasUncutShapes(planned) || mayHideShape(planned))
    ? 'partial'
    : 'whole';
}

/** A cascaded layer answers with whole features, of which the catalog knows nothing. */
export function hasUncutShapes({ decision, detail }: QueriedLayer): boolean {
  return detail.type === 'remote' && decision.clipArea !== null;
}

function mayHideShape({ decision, detail }: QueriedLayer): boolean {
  return detail.type === 'remote' ? decision.attributes !== null : hidesGeometry(decision, detail);
}

/** The attributes that a client's `propertyName` means. A hidden one is answered like an unknown one. */
export function attributesNamed({ decision, detail }: QueriedLayer, wanted: readonly string[]): string[] {
  const readable = (name: string): boolean => canRead(decision, name);
  return wanted.map((spelling) => {
    const name = detail.type === 'vector' ? resolveAttribute(spelling, { detail, readable })?.name : spelling;
    if (name === undefined || !readable(name)) {
      throw invalidParameter('propertyName', `the layer has no attribute ${spelling}`);
    }
    return name;
  });
}

/** What the caller gets of the attributes that were asked for. */
export function propertiesOf(
  { decision, detail, properties: named }: QueriedLayer,
  cuts: boolean,
): readonly string[] | undefined {
  const readable = (name: string): boolean => canRead(decision, name);
  const isVector = detail.type === 'vector';
  const dropsShapes = !cuts && cutOf(decision, detail) !== null;
  if (!dropsShapes && (named || decision.attributes === null)) return named;
  if (!isVector) return [...(decision.attributes?.keys() ?? [])].filter(readable);
  const shapes = new Set(
    detail.attributes.filter(({ type }) => dropsShapes && type === 'geometry').map(({ name }) => name),
  );
  return (named ?? detail.attributes.map(({ name }) => name)).filter(
    (name) => readable(name) && !shapes.has(name),
  );
}

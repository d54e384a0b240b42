import type { LayerDetail } from '../../../catalog/model.js';
import { resolveAttribute } from '../../../filter/bind.js';
import { invalidParameter } from '../../refusal.js';
import { canRead, hidesGeometry } from '../../decision.js';
import { cutOf } from '../layers/filters.js';
import type { Slot } from '../model.js';
import type { InfoFormat } from './formats.js';

export interface QuerySlot extends Slot {
  readonly detail: LayerDetail;
  /** Absent for all of them. */
  readonly properties?: readonly string[];
  /** Takes the place of the client's `clip`. */
  readonly clip?: string;
}

/** Whether the proxy cuts the features' shapes, or some are left out, or neither. */
export type Shapes = 'cut' | 'partial' | 'whole';

/** Cutting needs a format with shapes in it, and features whose layer can be told from their name. */
export function canCut(slots: readonly QuerySlot[], { kind }: InfoFormat): boolean {
  const names = new Set(slots.map(({ member }) => member.layer.name));
  return (
    /json|gml/.test(kind) &&
    names.size === slots.length &&
    slots.every(({ detail }) => detail.type === 'vector')
  );
}

export function shapesOf(slots: readonly QuerySlot[], cuts: boolean): Shapes {
  if (slots.some(({ member, detail }) => cutOf(member.verdict, detail))) return cuts ? 'cut' : 'partial';
  return slots.some((slot) => hasUncutShapes(slot) || mayHideShape(slot)) ? 'partial' : 'whole';
}

/** A cascaded layer answers with whole features, of which the catalog knows nothing. */
export function hasUncutShapes({ member, detail }: QuerySlot): boolean {
  return detail.type === 'remote' && member.verdict.clipArea !== null;
}

function mayHideShape({ member: { verdict }, detail }: QuerySlot): boolean {
  return detail.type === 'remote' ? verdict.attributes !== null : hidesGeometry(verdict, detail);
}

/** The attributes that a client's `propertyName` means. A hidden one is answered like an unknown one. */
export function attributesNamed(
  { member: { verdict }, detail }: QuerySlot,
  wanted: readonly string[],
): string[] {
  const readable = (name: string): boolean => canRead(verdict, name);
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
  { member: { verdict }, detail, properties: named }: QuerySlot,
  cuts: boolean,
): readonly string[] | undefined {
  const readable = (name: string): boolean => canRead(verdict, name);
  const isVector = detail.type === 'vector';
  const dropsShapes = !cuts && cutOf(verdict, detail) !== null;
  if (!dropsShapes && (named || verdict.attributes === null)) return named;
  if (!isVector) return [...(verdict.attributes?.keys() ?? [])].filter(readable);
  const shapes = new Set(
    detail.attributes.filter(({ type }) => dropsShapes && type === 'geometry').map(({ name }) => name),
  );
  return (named ?? detail.attributes.map(({ name }) => name)).filter(
    (name) => readable(name) && !shapes.has(name),
  );
}

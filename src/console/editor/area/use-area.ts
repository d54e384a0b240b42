import Feature from 'ol/Feature.js';
import type OlMap from 'ol/Map.js';
import Polygon from 'ol/geom/Polygon.js';
import type VectorSource from 'ol/source/Vector.js';
import { useRef, useState } from 'preact/hooks';
import { ask } from '../../api/client.js';
import type { ConvertedArea } from '../../api/types.js';
import { areaStyle, useShapes } from '../../map/use-shapes.js';
import type { Binding } from '../../state/use-fields.js';
import { useLoad } from '../../state/use-load.js';

export type Rings = number[][][];

export interface EditedArea {
  readonly shapes: VectorSource;
  readonly error: unknown;
  readonly replace: (ewkt: string) => void;
  /** Takes the area from the shapes on the map, together with these further ones. */
  readonly commit: (added?: readonly Rings[]) => void;
  /** Absent when there is nothing to undo. */
  readonly undo?: () => void;
}

export function convertArea(text: string, srid?: number, signal?: AbortSignal): Promise<ConvertedArea> {
  return ask('areas/convert', { text, srid }, signal);
}

/** Keeps the rule's EWKT and the shapes on the map the same. */
export function useArea(
  map: OlMap,
  { value, onChange }: Binding<string>,
  onShown: (extent: number[]) => void,
): EditedArea {
  const shapes = useShapes(map, areaStyle);
  const [earlier, setEarlier] = useState<readonly string[]>([]);
  /** The text that the shapes stand for. */
  const shown = useRef('');
  const add = (polygons: readonly Rings[]): void =>
    shapes.addFeatures(polygons.map((rings) => new Feature(new Polygon(rings))));

  const { error } = useLoad(
    async (signal) => {
      if (value === shown.current) return;
      const polygons = value ? (await convertArea(value, undefined, signal)).geometry.coordinates : [];
      shapes.clear();
      add(polygons);
      shown.current = value;
      const extent = shapes.getExtent();
      if (value && extent) onShown(extent);
    },
    [value],
  );

  function replace(ewkt: string): void {
    setEarlier([...earlier.slice(-50), value]);
    onChange(ewkt);
  }

  function commit(added: readonly Rings[] = []): void {
    add(added);
    shown.current = ewktOf(
      shapes.getFeatures().map((feature) => (feature.getGeometry() as Polygon).getCoordinates()),
    );
    replace(shown.current);
  }

  function undo(): void {
    onChange(earlier.at(-1) ?? '');
    setEarlier(earlier.slice(0, -1));
  }
  return { shapes, error, replace, commit, undo: earlier.length > 0 ? undo : undefined };
}

function ewktOf(polygons: readonly Rings[]): string {
  // Eight decimals are about a millimetre.
  const number = (value: number): string => value.toFixed(8).replace(/\.?0+$/, '');
  const list = (items: string[]): string => `(${items.join(', ')})`;
  const ring = (positions: number[][]): string =>
    list(positions.map((position) => position.map(number).join(' ')));
  return polygons.length > 0
    ? `SRID=4326;MULTIPOLYGON ${list(polygons.map((rings) => list(rings.map(ring))))}`
    : '';
}

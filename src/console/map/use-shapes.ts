import type OlMap from 'ol/Map.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorSource from 'ol/source/Vector.js';
import Circle from 'ol/style/Circle.js';
import Fill from 'ol/style/Fill.js';
import Stroke from 'ol/style/Stroke.js';
import Style from 'ol/style/Style.js';
import { useEffect, useMemo } from 'preact/hooks';

/** Stands out from the greens and blues of most maps. */
const ink = '#c026d3';
const dot = new Circle({
  radius: 5,
  fill: new Fill({ color: ink }),
  stroke: new Stroke({ color: '#fff', width: 2 }),
});

export const areaStyle = [
  new Style({ stroke: new Stroke({ color: '#fff', width: 4 }), fill: new Fill({ color: `${ink}22` }) }),
  new Style({ stroke: new Stroke({ color: ink, width: 2 }), image: dot }),
];

export const outlineStyle = [
  new Style({ stroke: new Stroke({ color: ink, width: 1.5, lineDash: [5, 4] }), image: dot }),
];

/** A layer of shapes above the map. */
export function useShapes(map: OlMap, style: Style[]): VectorSource {
  const source = useMemo(() => new VectorSource({ wrapX: false }), []);
  useEffect(() => {
    const layer = new VectorLayer({ source, style, zIndex: 10 });
    map.addLayer(layer);
    return () => void map.removeLayer(layer);
  }, [map]);
  return source;
}

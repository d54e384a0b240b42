import OlMap from 'ol/Map.js';
import View from 'ol/View.js';
import Zoom from 'ol/control/Zoom.js';
import { buffer, getHeight, getWidth, type Extent } from 'ol/extent.js';
import { defaults as defaultInteractions } from 'ol/interaction/defaults.js';
import Graticule from 'ol/layer/Graticule.js';
import Fill from 'ol/style/Fill.js';
import Stroke from 'ol/style/Stroke.js';
import Text from 'ol/style/Text.js';
import type { RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';

export const world: Extent = [-180, -90, 180, 90];

/** Areas are kept in longitude and latitude, so only here is a straight edge on screen the edge that is enforced. */
export function createView(): View {
  return new View({
    projection: 'EPSG:4326',
    center: [0, 0],
    zoom: 1,
    enableRotation: false,
    showFullExtent: true,
  });
}

export function fit(map: OlMap, bounds: readonly number[]): void {
  map.updateSize();
  const extent = [...bounds];
  // A layer of one point has no size.
  const margin = Math.max(getWidth(extent), getHeight(extent)) * 0.03 || 0.01;
  map.getView().fit(buffer(extent, margin), { size: map.getSize() });
}

/** A map with a graticule, since no base map may be loaded from the internet. */
export function useMap(view: View): { map: OlMap; target: RefObject<HTMLDivElement | null> } {
  const target = useRef<HTMLDivElement>(null);
  const map = useMemo(
    () =>
      new OlMap({
        view,
        controls: [new Zoom()],
        interactions: defaultInteractions({ onFocusOnly: false, doubleClickZoom: false }),
        layers: [graticule()],
      }),
    [view],
  );
  useLayoutEffect(() => {
    map.setTarget(target.current ?? undefined);
    return () => map.setTarget(undefined);
  }, [map]);
  return { map, target };
}

function graticule(): Graticule {
  const label = { font: '10px system-ui, sans-serif', fill: new Fill({ color: '#5b6670' }) };
  const degrees = (value: number, sides: string): string =>
    `${Number(Math.abs(value).toFixed(4))}°${value === 0 ? '' : sides.charAt(value < 0 ? 1 : 0)}`;
  return new Graticule({
    strokeStyle: new Stroke({ color: 'rgba(60, 80, 95, 0.14)', width: 1 }),
    showLabels: true,
    wrapX: false,
    targetSize: 130,
    intervals: [90, 45, 30, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001],
    lonLabelFormatter: (lon) => degrees(lon, 'EW'),
    latLabelFormatter: (lat) => degrees(lat, 'NS'),
    lonLabelStyle: new Text({ ...label, textBaseline: 'bottom', offsetY: -1 }),
    latLabelStyle: new Text({ ...label, textAlign: 'end', offsetX: -3 }),
    zIndex: 5,
  });
}

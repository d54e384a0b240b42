import type OlMap from 'ol/Map.js';
import { getHeight, getIntersection, getWidth, type Extent } from 'ol/extent.js';
import type { ImageObject } from 'ol/Image.js';
import ImageLayer from 'ol/layer/Image.js';
import ImageSource from 'ol/source/Image.js';
import { useEffect, useState } from 'preact/hooks';
import type { Who } from '../api/types.js';
import { viewAs } from '../api/viewed.js';
import { world } from './base-map.js';
import { getMapUrl } from './wms.js';

interface ViewedLayer {
  readonly layer: string | undefined;
  readonly who: Who;
  /** The map is drawn again when it changes. */
  readonly revision?: number;
  readonly opacity?: number;
}

interface Drawing {
  readonly loading: boolean;
  readonly error?: unknown;
}

/** Draws a layer as the proxy serves it to a caller. */
export function useViewedLayer(map: OlMap, { layer, who, revision, opacity }: ViewedLayer): Drawing {
  const [drawing, setDrawing] = useState<Drawing>({ loading: true });

  useEffect(() => {
    setDrawing({ loading: layer !== undefined });
    if (layer === undefined) return;
    let latest = new AbortController();
    const loader = async (wanted: Extent, resolution: number): Promise<ImageObject> => {
      latest.abort();
      const { signal } = (latest = new AbortController());
      setDrawing((old) => ({ ...old, loading: true }));
      try {
        const image = await draw(layer, who, { extent: getIntersection(wanted, world), resolution }, signal);
        if (!signal.aborted) setDrawing({ loading: false });
        return image;
      } catch (error) {
        if (!signal.aborted) setDrawing({ loading: false, error });
        return blank(resolution);
      }
    };
    const images = new ImageLayer({
      source: new ImageSource({ loader, interpolate: devicePixelRatio !== 1 }),
      opacity,
      className: 'viewed-layer',
    });
    map.addLayer(images);
    return () => {
      latest.abort();
      map.removeLayer(images);
    };
  }, [map, layer, JSON.stringify(who), revision]);
  return drawing;
}

function blank(resolution: number): ImageObject {
  return { image: document.createElement('canvas'), resolution, pixelRatio: 1 };
}

async function draw(
  layer: string,
  who: Who,
  { extent, resolution }: { extent: Extent; resolution: number },
  signal: AbortSignal,
): Promise<ImageObject> {
  const [width = 0, height = 0] = [getWidth(extent), getHeight(extent)].map((side) =>
    Math.floor(side / resolution + 1e-6),
  );
  if (!(width >= 1 && height >= 1)) return blank(resolution);
  const [west = 0, south = 0] = extent;
  const bounds = [west, south, west + width * resolution, south + height * resolution];
  const response = await viewAs(who, getMapUrl(layer, { bounds, width, height }), /^image\//, signal);
  return { image: await createImageBitmap(await response.blob()), extent: bounds, resolution, pixelRatio: 1 };
}

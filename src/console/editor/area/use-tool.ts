import type OlMap from 'ol/Map.js';
import type Polygon from 'ol/geom/Polygon.js';
import Draw, { createBox } from 'ol/interaction/Draw.js';
import Modify from 'ol/interaction/Modify.js';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { areaStyle } from '../../map/use-shapes.js';
import type { EditedArea } from './use-area.js';

export type Tool = 'edit' | 'polygon' | 'box' | 'pick';

/** Lets the pointer draw or reshape the area. `onDone` follows a finished shape, and Escape. */
export function useTool(map: OlMap, tool: Tool, area: EditedArea, onDone: () => void): void {
  const latest = useRef({ area, onDone });
  latest.current = { area, onDone };

  useLayoutEffect(() => {
    if (tool === 'pick') return;
    const stop = new AbortController();
    const interaction = tool === 'edit' ? reshaping() : drawing(stop.signal);
    map.addInteraction(interaction);
    return () => {
      stop.abort();
      map.removeInteraction(interaction);
    };
  }, [map, tool]);

  function reshaping(): Modify {
    const modify = new Modify({ source: area.shapes, style: areaStyle });
    modify.on('modifyend', () => latest.current.area.commit());
    return modify;
  }

  function drawing(signal: AbortSignal): Draw {
    const shape =
      tool === 'box'
        ? ({ type: 'Circle', geometryFunction: createBox() } as const)
        : ({ type: 'Polygon' } as const);
    const draw = new Draw({ ...shape, style: areaStyle, stopClick: true });
    draw.on('drawend', ({ feature }) => {
      latest.current.area.commit([(feature.getGeometry() as Polygon).getCoordinates()]);
      latest.current.onDone();
    });
    addEventListener('keydown', ({ key }) => key === 'Escape' && latest.current.onDone(), { signal });
    return draw;
  }
}

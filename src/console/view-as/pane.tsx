import Feature from 'ol/Feature.js';
import { unByKey } from 'ol/Observable.js';
import type View from 'ol/View.js';
import MultiPolygon from 'ol/geom/MultiPolygon.js';
import Point from 'ol/geom/Point.js';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { messageOf } from '../api/client.js';
import type { Explanation, Who } from '../api/types.js';
import { Refused } from '../api/viewed.js';
import { limitsIn, OutcomeBadge, outcomeOf, type Outcome } from '../explain/decision.js';
import { fit, useMap } from '../map/base-map.js';
import { outlineStyle, useShapes } from '../map/use-shapes.js';
import { useViewedLayer } from '../map/use-viewed-layer.js';
import type { Spot } from '../map/wms.js';
import { limitNames } from '../rules/wording.js';
import { useRevision } from '../state/status.js';
import { Button } from '../ui/button.js';
import { classes, counted } from '../ui/format.js';
import { nameOf } from './identity.js';

interface PaneProps {
  readonly view: View;
  readonly who: Who;
  readonly layer: string;
  /** Absent until the layer's extent is known. */
  readonly bounds?: readonly number[];
  /** Given to one of the panes, which fits the shared view whenever this or the extent changes. */
  readonly fitsAgain?: number;
  readonly explanation?: Explanation;
  readonly spot?: Spot;
  readonly selected: boolean;
  readonly onSelect: () => void;
  readonly onRemove: () => void;
  readonly onSpot: (spot: Spot) => void;
}

export function Pane({
  view,
  who,
  layer,
  bounds,
  fitsAgain,
  explanation,
  spot,
  selected,
  onSelect,
  onRemove,
  onSpot,
}: PaneProps): VNode {
  const { map, target } = useMap(view);
  useLayoutEffect(() => {
    if (bounds && fitsAgain) fit(map, bounds);
  }, [bounds?.join(), fitsAgain]);
  const { loading, error } = useViewedLayer(map, { layer: bounds && layer, who, revision: useRevision() });

  const shapes = useShapes(map, outlineStyle);
  useEffect(() => {
    const areas = (explanation?.decisions ?? []).flatMap(({ area, clipArea }) =>
      [area ?? [], clipArea ?? []].flat(),
    );
    shapes.clear();
    shapes.addFeatures(areas.map(({ coordinates }) => new Feature(new MultiPolygon(coordinates))));
    if (spot) shapes.addFeature(new Feature(new Point([spot.lon, spot.lat])));
  }, [explanation, spot]);

  const query = ([lon = 0, lat = 0]: number[] = []): void =>
    onSpot({ lon, lat, resolution: view.getResolution() ?? 1 });
  useEffect(() => {
    const listener = map.on('click', ({ coordinate }) => query(coordinate));
    return () => unByKey(listener);
  }, [map]);

  const name = nameOf(who);
  const summary = explanation && summarise(explanation);
  return (
    <section class={classes('pane', selected && 'selected')} aria-label={name}>
      <header>
        <button type="button" class="title" aria-pressed={selected} onClick={onSelect}>
          <span class="line">
            <strong>{name}</strong> {summary && <OutcomeBadge outcome={summary.outcome} />}
          </span>
          <span class="line hint" title={summary?.text}>
            {summary?.text ?? '…'}
          </span>
        </button>
        <Button kind="quiet" icon="close" label={`Remove ${name}`} onClick={onRemove} />
      </header>
      <div class="map-frame" aria-busy={loading || !bounds}>
        <div
          ref={target}
          class="map"
          tabIndex={0}
          role="application"
          aria-label={`Map of ${name}. Arrow keys pan, plus and minus zoom, Enter asks for the features at the centre`}
          onKeyDown={(event) =>
            event.key === 'Enter' && event.target === event.currentTarget && query(view.getCenter())
          }
        />
        {error !== undefined && (
          <p class="map-note">
            <strong>{error instanceof Refused ? 'Gets no map' : 'The map could not be loaded'}</strong>
            {messageOf(error)}
          </p>
        )}
      </div>
    </section>
  );
}

function summarise({ decisions, outcome, reportOnly }: Explanation): { outcome: Outcome; text: string } {
  const denied = decisions.filter((report) => outcomeOf(report) === 'deny');
  if (reportOnly) return { outcome: 'allow', text: 'Rules are not enforced' };
  if (outcome === 'refused') return { outcome: 'deny', text: denied[0]?.reason ?? 'The request is refused' };
  const limits = new Set(decisions.flatMap(limitsIn).map((kind) => limitNames[kind]));
  if (denied.length > 0) limits.add(`${counted(denied.length, 'layer')} hidden`);
  return limits.size > 0
    ? { outcome: 'limit', text: [...limits].join(', ') }
    : { outcome: 'allow', text: 'everything' };
}

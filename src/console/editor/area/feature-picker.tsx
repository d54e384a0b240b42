import type OlMap from 'ol/Map.js';
import { unByKey } from 'ol/Observable.js';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { get, type Query } from '../../api/client.js';
import { among, layerOption } from '../../api/options.js';
import type { AreaChoices, CatalogEntry, Who } from '../../api/types.js';
import { useViewedLayer } from '../../map/use-viewed-layer.js';
import { useAction } from '../../state/use-action.js';
import { Combobox, type Option } from '../../ui/combobox.js';
import { ErrorNotice } from '../../ui/notice.js';
import { toast } from '../../ui/toast.js';
import { convertArea, type Rings } from './use-area.js';

type Choice = AreaChoices['features'][number];

interface FeaturePickerProps {
  readonly map: OlMap;
  readonly who: Who;
  readonly layers: readonly CatalogEntry[];
  readonly onPick: (polygons: readonly Rings[]) => void;
}

/** Takes the outline of a feature, such as a district, by its name or by a click on the map. */
export function FeaturePicker({ map, who, layers, onPick }: FeaturePickerProps): VNode {
  const [layer, setLayer] = useState<string>();
  const action = useAction();
  useViewedLayer(map, { layer, who, opacity: 0.7 });
  const find = (query: Query): Promise<AreaChoices> => get('areas/features', { layer, ...query });

  async function take(choice: Choice | undefined): Promise<void> {
    if (!choice) throw new Error(`${layer} has no feature there`);
    onPick((await convertArea(choice.ewkt)).geometry.coordinates);
    toast(`${choice.label} was added to the area`);
  }

  const takeAt = useRef<(position: number[]) => void>(null);
  takeAt.current = ([lon, lat]) =>
    layer && action.run(async () => take((await find({ lon, lat })).features[0]));
  useEffect(() => {
    const listener = map.on('singleclick', ({ coordinate }) => takeAt.current?.(coordinate));
    return () => unByKey(listener);
  }, [map]);

  async function choices(search: string): Promise<(Option & { choice: Choice })[]> {
    const { features } = await find({ search });
    return features.map((choice) => ({ value: choice.label, note: choice.id, choice }));
  }
  const sources = layers.filter(({ kind }) => kind === 'layer').map(layerOption);
  return (
    <>
      <div class="pairs">
        <Combobox
          label="From the layer"
          placeholder="Such as districts"
          value={layer ?? ''}
          options={among(sources)}
          onPick={({ value }) => setLayer(value)}
        />
        {layer && (
          <Combobox
            label="Feature"
            placeholder="Search, or click the map"
            value=""
            options={choices}
            onPick={({ choice }) => action.run(() => take(choice))}
          />
        )}
      </div>
      <ErrorNotice error={action.error} />
    </>
  );
}

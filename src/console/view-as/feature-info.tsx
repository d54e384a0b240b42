import type { VNode } from 'preact';
import type { Who } from '../api/types.js';
import { viewAs } from '../api/viewed.js';
import { featureInfoUrl, type Spot } from '../map/wms.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { Empty } from '../ui/notice.js';
import { Facts } from '../ui/page.js';
import { Viewed } from './viewed.js';

interface Found {
  readonly features: readonly {
    readonly id?: string;
    readonly properties?: Record<string, unknown> | null;
  }[];
}

interface FeatureInfoProps {
  readonly who: Who;
  readonly layer: string;
  readonly spot?: Spot;
}

export function FeatureInfo({ who, layer, spot }: FeatureInfoProps): VNode {
  const loaded = useLoad(
    async (signal) =>
      spot && ((await (await viewAs(who, featureInfoUrl(layer, spot), /json/, signal)).json()) as Found),
    [layer, spot, useRevision()],
  );
  if (!spot) {
    return (
      <Empty icon="pointer" title="Click a map">
        The features there are shown with the attributes that this caller gets.
      </Empty>
    );
  }
  const textOf = (value: unknown): string =>
    typeof value === 'string' && value ? value : JSON.stringify(value);
  return (
    <Viewed loaded={loaded}>
      {({ features }) => (
        <>
          <p class="hint">
            {features.length === 0 ? 'Nothing for this caller at' : 'At'} {spot.lon.toFixed(5)},{' '}
            {spot.lat.toFixed(5)}
          </p>
          {features.map(({ id, properties }, index) => (
            <div key={index} class="stack tight">
              <h3>{id || 'Pixel'}</h3>
              <Facts facts={Object.entries(properties ?? {}).map(([name, value]) => [name, textOf(value)])} />
            </div>
          ))}
        </>
      )}
    </Viewed>
  );
}

import type { VNode } from 'preact';
import { roleOptions } from '../api/options.js';
import type { Explanation, Who } from '../api/types.js';
import { Explained } from '../explain/explained.js';
import type { Spot } from '../map/wms.js';
import type { Loaded } from '../state/use-load.js';
import type { Choice } from '../ui/field.js';
import { NamesField } from '../ui/names-field.js';
import { Await } from '../ui/notice.js';
import { Radios } from '../ui/radios.js';
import { FeatureInfo } from './feature-info.js';
import { nameOf } from './identity.js';
import { LayerList } from './layer-list.js';

export type Tab = 'why' | 'layers' | 'info';

const tabs: Choice<Tab>[] = [
  ['why', 'Why'],
  ['layers', 'Layer list'],
  ['info', 'Feature info'],
];

interface InspectorProps {
  readonly who: Who;
  readonly layer: string;
  readonly spot?: Spot;
  readonly explained: Loaded<Explanation>;
  readonly tab: Tab;
  readonly onTab: (tab: Tab) => void;
  readonly onRoles: (roles: readonly string[]) => void;
  readonly onLayer: (name: string) => void;
}

export function Inspector({
  who,
  layer,
  spot,
  explained,
  tab,
  onTab,
  onRoles,
  onLayer,
}: InspectorProps): VNode {
  // An answer for one caller must never stay on show under the name of the next.
  const key = JSON.stringify(who);
  return (
    <aside class="card stack inspector" aria-label="Details">
      <h2>{nameOf(who)}</h2>
      <Radios label="Details" choices={tabs} value={tab} onChange={onTab} />
      {tab === 'why' && (
        <Await loaded={explained}>{(explanation) => <Explained key={key} explanation={explanation} />}</Await>
      )}
      {tab === 'why' && who.user !== undefined && (
        <NamesField
          label="Try with other groups"
          placeholder="Add a group"
          free
          options={roleOptions}
          value={who.roles ?? explained.value?.caller.roles ?? []}
          onChange={onRoles}
        />
      )}
      {tab === 'layers' && <LayerList key={key} who={who} current={layer} onLayer={onLayer} />}
      {tab === 'info' && <FeatureInfo key={key} who={who} layer={layer} spot={spot} />}
    </aside>
  );
}

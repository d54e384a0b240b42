import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { ask } from '../api/client.js';
import type { Explanation, Who } from '../api/types.js';
import { createView, world } from '../map/base-map.js';
import { getMapUrl, type Spot } from '../map/wms.js';
import { useLayer } from '../state/catalog.js';
import { useRevision } from '../state/status.js';
import { useLoad } from '../state/use-load.js';
import { Empty } from '../ui/notice.js';
import { keyOf, type Identity, type Scene } from './identity.js';
import { Inspector, type Tab } from './inspector.js';
import { Pane } from './pane.js';

interface ComparisonProps {
  readonly scene: Scene;
  readonly layer: string;
  readonly onChange: (some: Partial<Scene>) => void;
}

/** One map for each caller, all at the same place, beside the details of one of them. */
export function Comparison({ scene, layer, onChange }: ComparisonProps): VNode {
  const { identities, ip, date } = scene;
  const view = useMemo(createView, []);
  const described = useLayer(layer);
  const bounds = described.loading ? undefined : (described.value?.bounds ?? world);
  const [chosen, setChosen] = useState(0);
  const [tab, setTab] = useState<Tab>('why');
  const [spot, setSpot] = useState<Spot>();
  const callers: Who[] = identities.map((identity) => ({ ...identity, ip, date }));
  const selected = Math.min(chosen, callers.length - 1);
  useEffect(() => setSpot(undefined), [layer]);

  const question = JSON.stringify([callers, layer]);
  const explained = useLoad(
    async (signal) => {
      if (!bounds) return undefined;
      const url = getMapUrl(layer, { bounds: hasSize(bounds) ? bounds : world, width: 512, height: 512 });
      return {
        question,
        answers: await Promise.all(
          callers.map((who) => ask<Explanation>('explain', { ...who, url }, signal)),
        ),
      };
    },
    [question, bounds, useRevision()],
  );
  const answers = explained.value?.question === question ? explained.value.answers : [];

  const who = callers[selected];
  if (!who) {
    return (
      <Empty icon="eye" title="Choose whom to view as">
        Add up to six users or groups above, to see their maps side by side.
      </Empty>
    );
  }
  const replace = (index: number, ...by: Identity[]): void =>
    onChange({ identities: identities.toSpliced(index, 1, ...by) });
  return (
    <div class="comparison">
      <div class="panes" data-count={callers.length}>
        {callers.map((caller, index) => (
          <Pane
            key={`${index} ${keyOf(caller)}`}
            {...{ view, layer, bounds, spot }}
            who={caller}
            explanation={answers[index]}
            fitsAgain={index === 0 ? callers.length : undefined}
            selected={index === selected}
            onSelect={() => setChosen(index)}
            onRemove={() => replace(index)}
            onSpot={(at) => (setSpot(at), setTab('info'), setChosen(index))}
          />
        ))}
      </div>
      <Inspector
        {...{ who, layer, spot, tab }}
        explained={{ ...explained, value: answers[selected] }}
        onTab={setTab}
        onRoles={(roles) => replace(selected, { user: who.user, roles })}
        onLayer={(name) => onChange({ layer: name })}
      />
    </div>
  );
}

function hasSize([west = 0, south = 0, east = 0, north = 0]: readonly number[]): boolean {
  return west < east && south < north;
}

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { among, layerOption, roleOptions, userOptions } from '../api/options.js';
import type { CatalogEntry } from '../api/types.js';
import { useSettled } from '../state/use-settled.js';
import { Combobox, type Option } from '../ui/combobox.js';
import { TextField } from '../ui/field.js';
import {
  anonymous,
  anyUser,
  keyOf,
  memberOf,
  mostPanes,
  nameOf,
  type Identity,
  type Scene,
} from './identity.js';

interface SceneControlsProps {
  readonly scene: Scene;
  readonly layers: readonly CatalogEntry[];
  readonly onChange: (some: Partial<Scene>) => void;
}

const general = among([anonymous, anyUser].map((identity) => ({ value: nameOf(identity), identity })));

async function callerOptions(typed: string): Promise<(Option & { identity: Identity })[]> {
  const name = typed.trim();
  const [users, roles] = await Promise.all([userOptions(name), roleOptions(name)]);
  const isKnown = !name || [...users, ...roles].some(({ value }) => value === name);
  return [
    ...(await general(name)),
    ...roles.map(({ value }) => ({ value, note: 'group', identity: memberOf(value) })),
    ...users.map(({ value }) => ({ value, note: 'user', identity: { user: value } })),
    ...(isKnown ? [] : [{ value: name, note: 'user from elsewhere', identity: { user: name } }]),
  ];
}

export function SceneControls({ scene, layers, onChange }: SceneControlsProps): VNode {
  const [typedIp, setTypedIp] = useState(scene.ip ?? '');
  const ip = useSettled(typedIp.trim(), 500);
  const isAddress = /^(|(\d{1,3}\.){3}\d{1,3}|[\da-f]*:[\da-f:.]+)$/i.test(ip);
  useEffect(() => setTypedIp(scene.ip ?? ''), [scene.ip]);
  useEffect(() => {
    if (isAddress && ip !== (scene.ip ?? '')) onChange({ ip });
  }, [ip]);

  /** The newcomer goes first, and the last one makes room. */
  function add(identity: Identity): void {
    const others = scene.identities.filter((other) => keyOf(other) !== keyOf(identity));
    onChange({ identities: [identity, ...others].slice(0, mostPanes) });
  }
  return (
    <div class="scene-controls">
      <Combobox
        label="Layer"
        value={scene.layer ?? ''}
        options={(typed) => among(layers.map(layerOption))(typed)}
        onPick={({ value }) => onChange({ layer: value })}
      />
      <Combobox
        label="Add a caller"
        placeholder="A user or a group"
        value=""
        options={callerOptions}
        onPick={({ identity }) => add(identity)}
      />
      <TextField
        label="From the address"
        placeholder="Unknown"
        error={isAddress ? undefined : 'Such as 10.1.2.3'}
        value={typedIp}
        onChange={setTypedIp}
      />
      <TextField
        label="On the date"
        type="date"
        value={scene.date ?? new Date().toISOString().slice(0, 10)}
        onChange={(date) => onChange({ date })}
      />
    </div>
  );
}

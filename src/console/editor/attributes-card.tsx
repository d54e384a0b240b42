import type { VNode } from 'preact';
import type { AttributeAccess, AttributeRule, LayerDescription } from '../api/types.js';
import type { Binding } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Combobox } from '../ui/combobox.js';
import { Checkbox, type Choice } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';
import { Radios } from '../ui/radios.js';

const levels: Choice<AttributeAccess>[] = [
  ['NONE', 'Hidden'],
  ['READONLY', 'Read'],
  ['READWRITE', 'Write'],
];

interface AttributesCardProps extends Binding<readonly AttributeRule[]> {
  readonly known: LayerDescription['attributes'];
}

export function AttributesCard({ known, value, onChange }: AttributesCardProps): VNode {
  const listed = new Map(value.map((attribute) => [attribute.name, attribute]));
  const types = new Map(known.map(({ name, type }) => [name, type]));
  const names = [...new Set([...types.keys(), ...listed.keys()])];
  const accessOf = (name: string): AttributeAccess => listed.get(name)?.access ?? 'NONE';
  const setAll = (access: AttributeAccess): void =>
    onChange(names.map((name) => ({ ...listed.get(name), name, access })));
  const set = (name: string, access: AttributeAccess): void =>
    onChange([...new Map(listed).set(name, { ...listed.get(name), name, access }).values()]);
  const hidesGeometry = known.some(({ name, type }) => type === 'geometry' && accessOf(name) === 'NONE');

  return (
    <Card title="Attributes">
      {names.length > 0 && (
        <Checkbox
          label="Limit the attributes"
          value={value.length > 0}
          onChange={(on) => (on ? setAll('READWRITE') : onChange([]))}
        />
      )}
      {value.length > 0 && (
        <>
          <div class="row end">
            <span class="hint">Set all to</span>
            {levels.map(([access, label]) => (
              <Button key={access} kind="quiet" onClick={() => setAll(access)}>
                {label}
              </Button>
            ))}
          </div>
          <ul class="attributes">
            {names.map((name) => (
              <li key={name}>
                <span>
                  {name}{' '}
                  <span class="hint">{types.get(name) ?? (known.length > 0 && 'not in this layer')}</span>
                </span>
                <Radios
                  label={name}
                  choices={levels}
                  value={accessOf(name)}
                  onChange={(access) => set(name, access)}
                />
              </li>
            ))}
          </ul>
          <Notice tone={hidesGeometry ? 'warn' : 'info'}>
            {hidesGeometry && 'The geometry is hidden, so features come without a shape. '}
            An attribute that is not listed here is hidden, and so is one that the layer gains later.
          </Notice>
        </>
      )}
      {known.length === 0 && (
        <Combobox
          label="Add an attribute"
          hint="The layer's attributes are not known. Once one is listed, all others are hidden."
          value=""
          options={(typed) => (typed.trim() ? [{ value: typed.trim() }] : [])}
          onPick={(option) => set(option.value, 'READONLY')}
        />
      )}
    </Card>
  );
}

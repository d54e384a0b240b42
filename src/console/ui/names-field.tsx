import type { VNode } from 'preact';
import type { Binding } from '../state/use-fields.js';
import { Button } from './button.js';
import { Combobox, type Option, type Options } from './combobox.js';
import type { FieldProps } from './field.js';

interface NamesFieldProps extends FieldProps, Binding<readonly string[]> {
  readonly options: Options;
  readonly placeholder: string;
  /** Whether a name that is not among the options may be added. */
  readonly free?: boolean;
}

/** Several names, each of which can be taken out again. */
export function NamesField({ value, onChange, options, free, ...field }: NamesFieldProps): VNode {
  async function remaining(typed: string): Promise<Option[]> {
    const name = typed.trim();
    const found = await options(name);
    const isNew = free && name && !found.some((option) => option.value === name);
    return [...found, ...(isNew ? [{ value: name, note: 'as typed' }] : [])].filter(
      (option) => !value.includes(option.value),
    );
  }
  return (
    <div class="names">
      <Combobox
        {...field}
        value=""
        options={remaining}
        onPick={(option) => onChange([...value, option.value])}
      />
      <ul class="chips">
        {value.map((name) => (
          <li key={name} class="chip">
            {name}
            <Button
              kind="quiet"
              icon="close"
              label={`Remove ${name}`}
              onClick={() => onChange(value.filter((other) => other !== name))}
            />
          </li>
        ))}
      </ul>
    </div>
  );
}

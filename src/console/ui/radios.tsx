import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Binding } from '../state/use-fields.js';
import type { Choice } from './field.js';

interface RadiosProps<Value> extends Binding<Value> {
  readonly label: string;
  readonly choices: readonly Choice<Value>[];
}

/** Cards where the choices have descriptions, and otherwise one strip. */
export function Radios<Value extends string>({ label, choices, value, onChange }: RadiosProps<Value>): VNode {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} class={choices[0]?.[2] ? 'radio-cards' : 'radio-strip'}>
      {choices.map(([choice, text, description]) => (
        <label key={choice}>
          <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
          <span class="name">{text}</span>
          {description && <span class="hint">{description}</span>}
        </label>
      ))}
    </div>
  );
}

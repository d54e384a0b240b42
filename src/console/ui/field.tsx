import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Binding } from '../state/use-fields.js';
import { classes } from './format.js';
import { Icon } from './icon.js';

export interface FieldProps {
  readonly label: string;
  readonly hint?: ComponentChildren;
  readonly error?: string;
}

interface ControlProps {
  readonly id: string;
  readonly 'aria-describedby': string;
  readonly 'aria-invalid': boolean;
}

/** A label above a control, and its hint or error below. */
export function Field({
  label,
  hint,
  error,
  children,
}: FieldProps & { readonly children: (control: ControlProps) => VNode }): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-hint`, 'aria-invalid': error !== undefined })}
      <div id={`${id}-hint`} class={classes('hint', error && 'bad')} aria-live="polite">
        {error ?? hint}
      </div>
    </div>
  );
}

interface TextFieldProps extends FieldProps, Binding<string> {
  readonly type?: 'text' | 'password' | 'date' | 'number';
  readonly placeholder?: string;
  readonly autocomplete?: string;
  readonly required?: boolean;
}

export function TextField({ label, hint, error, onChange, type = 'text', ...input }: TextFieldProps): VNode {
  return (
    <Field label={label} hint={hint} error={error}>
      {(control) => (
        <input
          autocomplete="off"
          spellcheck={false}
          {...control}
          {...input}
          // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-assertion -- Preact's types take one type of input at a time
          type={type as 'text'}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

export function CodeField({
  value,
  onChange,
  rows,
  placeholder,
  ...field
}: FieldProps & Binding<string> & { readonly rows: number; readonly placeholder?: string }): VNode {
  return (
    <Field {...field}>
      {(control) => (
        <textarea
          {...control}
          {...{ value, rows, placeholder }}
          spellcheck={false}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

export type Choice<Value> = readonly [value: Value, label: string, description?: string];

export function SelectField<Value extends string>({
  value,
  onChange,
  choices,
  ...field
}: FieldProps & Binding<Value> & { readonly choices: readonly Choice<Value>[] }): VNode {
  return (
    <Field {...field}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
          {choices.map(([choice, label]) => (
            <option key={choice} value={choice}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({ label, hint, value, onChange }: FieldProps & Binding<boolean>): VNode {
  return (
    <label class="checkbox">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>
        {label}
        {hint && <span class="hint">{hint}</span>}
      </span>
    </label>
  );
}

export function SearchBox({ label, value, onChange }: FieldProps & Binding<string>): VNode {
  return (
    <div class="search">
      <Icon name="search" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </div>
  );
}

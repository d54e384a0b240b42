import type { VNode } from 'preact';
import { ask, messageOf } from '../api/client.js';
import type { FilterCheck, LayerDescription } from '../api/types.js';
import type { Binding } from '../state/use-fields.js';
import { useLoad } from '../state/use-load.js';
import { useSettled } from '../state/use-settled.js';
import { CodeField } from '../ui/field.js';
import { counted, formatNumber } from '../ui/format.js';

/** Characters shown on each side of a fault. */
const context = 24;

interface CqlFieldProps extends Binding<string> {
  readonly label: string;
  readonly layer?: LayerDescription;
}

export function CqlField({ label, layer, value, onChange }: CqlFieldProps): VNode {
  const cql = useSettled(value, 350);
  const name = layer?.qualifiedName;
  const loaded = useLoad(
    (signal) => (cql.trim() ? ask<FilterCheck>('filters/check', { cql, layer: name }, signal) : undefined),
    [cql, name],
  );
  const check = cql === value && !loaded.loading ? loaded.value : undefined;
  const waiting = loaded.error ? messageOf(loaded.error) : value.trim() && 'Checking…';
  const { error, position } = check ?? {};
  return (
    <div>
      <CodeField
        {...{ label, value, onChange }}
        rows={2}
        placeholder={exampleFor(layer)}
        hint={check ? summaryOf(check) : waiting}
        error={error && position ? `Line ${position.line}, column ${position.column}: ${error}` : error}
      />
      {position && <Fault line={cql.split('\n')[position.line - 1] ?? ''} at={position.column - 1} />}
    </div>
  );
}

function exampleFor(layer: LayerDescription | undefined): string {
  const text = layer?.attributes.find(({ name, type }) => type === 'string' && /^\w+$/.test(name));
  return `Such as ${text?.name ?? 'name'} LIKE 'A%'`;
}

function summaryOf({ matched, total, uncounted }: FilterCheck): VNode | string {
  if (matched === undefined) return `The syntax is right. ${uncounted}`;
  const count =
    total === undefined
      ? counted(matched, 'feature')
      : `${formatNumber(matched)} of ${counted(total, 'feature')}`;
  return <span class={matched > 0 ? 'good' : 'warn'}>Matches {count}</span>;
}

function Fault({ line, at }: { readonly line: string; readonly at: number }): VNode {
  return (
    <pre class="fault" aria-hidden="true">
      {line.slice(Math.max(at - context, 0), at)}
      <mark>{line.charAt(at) || ' '}</mark>
      {line.slice(at + 1, at + context)}
    </pre>
  );
}

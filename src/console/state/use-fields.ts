import { useState } from 'preact/hooks';

export interface Binding<Value> {
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

export interface Fields<Values> {
  readonly values: Values;
  readonly change: (some: Partial<Values>) => void;
  /** The props that tie a control to one field. */
  readonly bind: <Name extends keyof Values>(name: Name) => Binding<Values[Name]>;
}

/** What is typed into a form. */
export function useFields<Values extends object>(initial: Values): Fields<Values> {
  const [values, setValues] = useState(initial);
  const change = (some: Partial<Values>): void => setValues((old) => ({ ...old, ...some }));
  return {
    values,
    change,
    bind: (name) => ({
      value: values[name],
      onChange: (value) => setValues((old) => ({ ...old, [name]: value })),
    }),
  };
}

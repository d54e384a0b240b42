import type { VNode } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import { messageOf } from '../api/client.js';
import { useLoad } from '../state/use-load.js';
import { Field, type FieldProps } from './field.js';
import { Icon } from './icon.js';

export interface Option {
  readonly value: string;
  readonly label?: string;
  readonly note?: string;
}

export type Options<O extends Option = Option> = (typed: string) => readonly O[] | Promise<readonly O[]>;

interface ComboboxProps<O extends Option> extends FieldProps {
  readonly value: string;
  readonly placeholder?: string;
  readonly options: Options<O>;
  /** Takes free text. Without it, only an option counts. */
  readonly onChange?: (value: string) => void;
  readonly onPick?: (option: O) => void;
}

export function Combobox<O extends Option>({
  value,
  placeholder,
  options,
  onChange,
  onPick,
  ...field
}: ComboboxProps<O>): VNode {
  const listId = useId();
  const [open, setOpen] = useState(false);
  const [typed, setTyped] = useState<string>();
  const [active, setActive] = useState(-1);
  const found = useLoad(() => (open ? Promise.resolve(options(typed ?? '')) : undefined), [open, typed]);
  const shown = (open && found.value) || [];

  useLayoutEffect(() => {
    document.getElementById(`${listId}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  function close(): void {
    setOpen(false);
    setTyped(undefined);
    setActive(-1);
  }

  function pick(option: O | undefined): void {
    close();
    if (option && onPick) onPick(option);
    else if (option) onChange?.(option.value);
  }

  function type(text: string): void {
    setOpen(true);
    setTyped(text);
    setActive(-1);
    onChange?.(text);
  }

  async function enter(): Promise<void> {
    if (active >= 0 || !typed) return pick(shown[active]);
    // The list may lag behind fast typing.
    const fitting = await options(typed);
    pick(fitting.find(({ value, label = value }) => label === typed) ?? (onChange ? undefined : fitting[0]));
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'ArrowDown' && !open) setOpen(true);
    else if (!open) return;
    else if (event.key === 'ArrowDown') setActive(Math.min(active + 1, shown.length - 1));
    else if (event.key === 'ArrowUp') setActive(Math.max(active - 1, 0));
    else if (event.key === 'Enter') enter().catch(close);
    else if (event.key === 'Escape') close();
    else return;
    event.preventDefault();
  }

  const nothing = found.error ? messageOf(found.error) : !found.loading && !onChange && 'Nothing matches';
  return (
    <Field {...field}>
      {(control) => (
        <div class="combobox">
          <input
            {...control}
            type="text"
            role="combobox"
            aria-expanded={open}
            aria-controls={listId}
            aria-autocomplete="list"
            aria-activedescendant={active < 0 ? undefined : `${listId}-${active}`}
            autocomplete="off"
            spellcheck={false}
            placeholder={placeholder}
            value={typed ?? value}
            onInput={(event) => type(event.currentTarget.value)}
            onFocus={(event) => onChange ?? event.currentTarget.select()}
            onClick={() => setOpen(true)}
            onBlur={close}
            onKeyDown={onKeyDown}
          />
          <Icon name="down" />
          <ul
            id={listId}
            role="listbox"
            tabIndex={-1}
            hidden={!open || (shown.length === 0 && !nothing)}
            onMouseDown={(event) => event.preventDefault()}
          >
            {shown.map((option, index) => (
              <li
                key={index}
                id={`${listId}-${index}`}
                role="option"
                aria-selected={index === active}
                onClick={() => pick(option)}
              >
                <span>{option.label ?? option.value}</span>
                {option.note && <span class="hint">{option.note}</span>}
              </li>
            ))}
            {shown.length === 0 && <li class="hint">{nothing}</li>}
          </ul>
        </div>
      )}
    </Field>
  );
}

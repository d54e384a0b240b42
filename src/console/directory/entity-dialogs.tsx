import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { hasStatus } from '../api/client.js';
import { write } from '../api/write.js';
import { FormDialog } from '../ui/dialog.js';
import { Checkbox, TextField } from '../ui/field.js';
import { toast } from '../ui/toast.js';
import type { EditorProps, RemoverProps } from './list-page.js';

interface Entity {
  readonly id: number;
  readonly name: string;
  readonly version: string;
}

interface EntityEditorProps extends EditorProps<Entity> {
  readonly noun: string;
  readonly fields: object;
  readonly children: ComponentChildren;
}

/** Adds or changes a user, a group or an instance. Rules refer to the name, so it is given only once. */
export function EntityEditor({ item, noun, fields, onClose, children }: EntityEditorProps): VNode {
  const [name, setName] = useState(item?.name ?? '');
  async function submit(force: boolean): Promise<void> {
    if (item) {
      await write('PUT', `${noun}s/${item.id}`, { fields, ifVersion: force ? undefined : item.version });
    } else await write('POST', `${noun}s`, { name: name.trim(), fields });
    toast(`The ${noun} ${name} is saved`);
  }
  return (
    <FormDialog
      title={item ? `Edit ${item.name}` : `New ${noun}`}
      verb="Save"
      submit={submit}
      onClose={onClose}
    >
      {!item && <TextField label="Name" required value={name} onChange={setName} />}
      {children}
    </FormDialog>
  );
}

export function EntityRemover({ item, path, noun, onClose }: RemoverProps<Entity>): VNode {
  const [cascade, setCascade] = useState(false);
  async function submit(force: boolean): Promise<void> {
    try {
      await write('DELETE', `${path}/${item.id}`, undefined, {
        cascade,
        ifVersion: force ? undefined : item.version,
      });
    } catch (cause) {
      throw hasStatus(cause, 409)
        ? new Error(`Rules name this ${noun}. Delete them with it, or change them first.`, { cause })
        : cause;
    }
    toast(`The ${noun} ${item.name} was deleted`);
  }
  return (
    <FormDialog title={`Delete ${item.name}?`} verb="Delete" danger submit={submit} onClose={onClose}>
      <Checkbox
        label={`Also delete the rules that name this ${noun}`}
        hint="This cannot be undone."
        value={cascade}
        onChange={setCascade}
      />
    </FormDialog>
  );
}

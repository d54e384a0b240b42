import type { VNode } from 'preact';
import type { Binding } from '../../state/use-fields.js';
import { useFields } from '../../state/use-fields.js';
import { FormDialog } from '../../ui/dialog.js';
import { CodeField, TextField } from '../../ui/field.js';
import { convertArea } from './use-area.js';

export function TextDialog({
  value,
  onChange,
  onClose,
}: Binding<string> & { readonly onClose: () => void }): VNode {
  const { values, bind } = useFields({ text: value, srid: '4326' });
  async function submit(): Promise<void> {
    onChange(values.text.trim() && (await convertArea(values.text, Number(values.srid))).ewkt);
  }
  return (
    <FormDialog wide title="The area as text" verb="Use this area" submit={submit} onClose={onClose}>
      <CodeField
        label="WKT or GeoJSON"
        rows={9}
        placeholder="POLYGON ((10 45, 12 45, 12 46, 10 46, 10 45))"
        hint="The longitude or easting comes first."
        {...bind('text')}
      />
      <div class="pairs">
        <TextField
          label="EPSG code"
          type="number"
          required
          hint="Counts where the text names no CRS of its own."
          {...bind('srid')}
        />
      </div>
    </FormDialog>
  );
}

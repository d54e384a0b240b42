import type { VNode } from 'preact';
import { among, instanceOptions } from '../api/options.js';
import type { CatalogMode } from '../api/types.js';
import { catalogModes } from '../acl/catalog-modes.js';
import { useCell } from '../state/cell.js';
import { status } from '../state/status.js';
import type { Fields } from '../state/use-fields.js';
import { Combobox, type Option } from '../ui/combobox.js';
import { SelectField, TextField, type Choice } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';
import { isAny, type Draft } from './draft.js';

const modes: Choice<CatalogMode | ''>[] = [['', 'As set for all layers'], ...catalogModes];
const dayMs = 24 * 60 * 60 * 1000;

export function ConditionsCard({ form: { values, bind } }: { readonly form: Fields<Draft> }): VNode {
  const own = useCell(status)?.instance ?? '';
  const { instance, validAfter, validBefore, addressRange } = values;

  async function instances(typed: string): Promise<Option[]> {
    const stored = (await instanceOptions(typed)).filter(({ value }) => value !== own);
    return [...(await among([{ value: own, note: 'this proxy' }])(typed)), ...stored];
  }
  const lacksLength = !isAny(addressRange) && /^[\d.]+\.\d+$/.test(addressRange.trim());
  return (
    <Card title="When and from where">
      <div class="pairs">
        <TextField
          label="Valid after"
          type="date"
          hint="From the next day on, in UTC."
          {...bind('validAfter')}
        />
        <TextField
          label="Valid before"
          type="date"
          hint="Up to the day before, in UTC."
          {...bind('validBefore')}
        />
        <TextField
          label="Address range"
          placeholder="Any address"
          hint={lacksLength ? 'One address is written with /32.' : 'Such as 10.0.0.0/8 or 2001:db8::/32.'}
          {...bind('addressRange')}
        />
        <Combobox
          label="Instance"
          placeholder="Any instance"
          options={instances}
          hint={
            !isAny(instance) && instance.trim() !== own && `This proxy is ${own}, so it will skip the rule.`
          }
          {...bind('instance')}
        />
        {values.access !== 'DENY' && (
          <SelectField label="Catalog mode" choices={modes} {...bind('catalogMode')} />
        )}
      </div>
      {Date.parse(validBefore) - Date.parse(validAfter) <= dayMs && (
        <Notice tone="warn">No day lies between these two dates, so the rule will never match.</Notice>
      )}
    </Card>
  );
}

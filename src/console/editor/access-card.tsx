import type { VNode } from 'preact';
import type { AccessType } from '../api/types.js';
import type { Fields } from '../state/use-fields.js';
import { SelectField, TextField, type Choice } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';
import { Radios } from '../ui/radios.js';
import { isAny, type Draft } from './draft.js';
import type { Placement } from './save.js';

const accesses: Choice<AccessType>[] = [
  ['ALLOW', 'Allow', 'Grant access, within the limits that you set here'],
  ['LIMIT', 'Limit', 'Narrow what a later ALLOW grants'],
  ['DENY', 'Deny', 'Refuse, whatever comes later'],
];

const places: Choice<Placement['where']>[] = [
  ['first', 'First, before all others'],
  ['last', 'Last, after all others'],
  ['priority', 'At a given priority'],
];

interface AccessCardProps {
  readonly form: Fields<Draft>;
  readonly placement: Fields<Placement>;
  /** The name of the place that the rule has already. */
  readonly stay?: string;
}

export function AccessCard({ form, placement, stay }: AccessCardProps): VNode {
  const { access, roleName, userName, workspace, layer, allowedArea } = form.values;
  return (
    <Card title="Access">
      <Radios label="Access" choices={accesses} {...form.bind('access')} />
      {access === 'LIMIT' && (
        <Notice tone="warn">
          A LIMIT grants nothing by itself: an ALLOW for the same requests must come after it. To grant and
          limit in one rule, choose Allow.
        </Notice>
      )}
      {access === 'ALLOW' && isAny(roleName) && isAny(userName) && (
        <Notice tone="warn">
          With no group and no user, this allows everyone, even those who are not logged in.
        </Notice>
      )}
      {access === 'ALLOW' && isAny(layer) && allowedArea && (
        <Notice tone="warn">
          With no layer, this opens every layer{isAny(workspace) ? '' : ` of ${workspace}`} inside the area.
          To narrow only what is allowed already, choose Limit.
        </Notice>
      )}
      <div class="pairs">
        <SelectField
          label="Place in the list"
          choices={stay ? [['stay', stay], ...places] : places}
          {...placement.bind('where')}
        />
        {placement.values.where === 'priority' && (
          <TextField
            label="Priority"
            type="number"
            hint="A lower number is read first."
            {...placement.bind('priority')}
          />
        )}
      </div>
    </Card>
  );
}

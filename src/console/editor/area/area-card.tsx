import type { VNode } from 'preact';
import type { SpatialFilterType } from '../../api/types.js';
import type { Fields } from '../../state/use-fields.js';
import { Button } from '../../ui/button.js';
import type { Choice } from '../../ui/field.js';
import { Empty, Notice } from '../../ui/notice.js';
import { Card } from '../../ui/page.js';
import { Radios } from '../../ui/radios.js';
import type { Draft } from '../draft.js';
import { AreaMap, type AreaMapProps } from './area-map.js';

const edges: Choice<SpatialFilterType>[] = [
  ['INTERSECT', 'Keep features whole', 'Downloads hold all of a feature that touches the area'],
  ['CLIP', 'Cut features at the edge', 'Downloads hold nothing outside the area'],
];

export function AreaCard({
  form: { values, bind, change },
  ...map
}: AreaMapProps & { readonly form: Fields<Draft> }): VNode {
  if (values.access === 'DENY') {
    return (
      <Card title="Area">
        <Empty icon="ban" title="A DENY rule has no area">
          It refuses the whole layer. To show one region only, choose Allow and draw that region.
        </Empty>
      </Card>
    );
  }
  return (
    <Card title="Area" lead="Maps are cut to it, and features outside it are left out.">
      <AreaMap {...map} {...bind('allowedArea')} />
      <Radios
        label="Features on the edge"
        choices={edges}
        value={values.spatialFilterType || 'INTERSECT'}
        onChange={(spatialFilterType) => change({ spatialFilterType })}
      />
      {values.furtherLimits && (
        <Notice
          tone="info"
          actions={<Button onClick={() => change({ furtherLimits: undefined })}>Remove them</Button>}
        >
          This rule also holds a second area or catalog mode, written through the API. Both apply.
        </Notice>
      )}
    </Card>
  );
}

import type { VNode } from 'preact';
import { named } from '../api/options.js';
import type { LayerDescription } from '../api/types.js';
import type { Fields } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Combobox } from '../ui/combobox.js';
import { NamesField } from '../ui/names-field.js';
import { Notice } from '../ui/notice.js';
import { Card } from '../ui/page.js';
import { AttributesCard } from './attributes-card.js';
import { CqlField } from './cql-field.js';
import { hasStrandedLimits, noDetails, takesDetails, type Draft } from './draft.js';

interface DetailCardsProps {
  readonly form: Fields<Draft>;
  readonly layer?: LayerDescription;
}

/** The limits that only an ALLOW rule for one layer can hold. */
export function DetailCards({ form: { values, bind, change }, layer }: DetailCardsProps): VNode | null {
  if (values.access === 'DENY') return null;
  if (hasStrandedLimits(values)) {
    return (
      <Notice tone="bad" actions={<Button onClick={() => change(noDetails)}>Remove them</Button>}>
        This rule has filters, attributes or styles, which only an ALLOW rule for one layer can hold.
      </Notice>
    );
  }
  if (!takesDetails(values)) {
    return (
      <Notice tone="plain">To limit rows, attributes or styles as well, choose Allow and one layer.</Notice>
    );
  }

  const styles = named(layer?.styles ?? []);
  const hasTable = layer === undefined || layer.type === 'vector' || values.attributes.length > 0;
  return (
    <>
      <Card title="Rows" lead="Filters in CQL. An empty one lets every feature through.">
        <CqlField label="Read filter" layer={layer} {...bind('cqlFilterRead')} />
        <CqlField label="Write filter" layer={layer} {...bind('cqlFilterWrite')} />
        {values.cqlFilterRead.trim() && !values.cqlFilterWrite.trim() && (
          <p class="hint">To make the layer read-only, write EXCLUDE as the write filter.</p>
        )}
      </Card>
      {hasTable && <AttributesCard known={layer?.attributes ?? []} {...bind('attributes')} />}
      <Card title="Styles">
        <div class="pairs">
          <Combobox
            label="Default style"
            placeholder={layer?.defaultStyle ?? "The layer's own"}
            options={styles}
            {...bind('defaultStyle')}
          />
          <NamesField
            label="Allowed styles"
            placeholder={values.allowedStyles.length > 0 ? 'Add a style' : 'All styles'}
            free
            options={styles}
            {...bind('allowedStyles')}
          />
        </div>
      </Card>
    </>
  );
}

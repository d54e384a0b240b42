import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { CatalogEntry, RuleContent, StoredRule } from '../api/types.js';
import { showpieceOf, useCatalog, useLayer } from '../state/catalog.js';
import { go, hrefTo, useUnsaved } from '../state/route.js';
import { useAction } from '../state/use-action.js';
import { useFields } from '../state/use-fields.js';
import { AccessBadge, summaryOf } from '../rules/wording.js';
import { Button } from '../ui/button.js';
import { ErrorNotice } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { toast } from '../ui/toast.js';
import { AccessCard } from './access-card.js';
import { AreaCard } from './area/area-card.js';
import { ConditionsCard } from './conditions-card.js';
import { DetailCards } from './detail-cards.js';
import { draftOf, isAny, matchOf, type Draft } from './draft.js';
import { MatchCard } from './match-card.js';
import { RuleFindings } from './rule-findings.js';
import { listHref, resultHref, saveRule, type Placement } from './save.js';
import { SaveFailure, type Remedy } from './save-failure.js';

interface RuleFormProps {
  readonly start: RuleContent;
  readonly stored?: StoredRule;
  readonly copyOf?: StoredRule;
  readonly onReload?: () => void;
}

export function RuleForm({ start, stored, copyOf, onReload }: RuleFormProps): VNode {
  const initial = useMemo(() => draftOf(start), [start]);
  const form = useFields(initial);
  const placement = useFields<Placement>({
    where: (stored ?? copyOf) ? 'stay' : 'first',
    priority: String(stored?.priority ?? 1),
  });
  const draft = form.values;
  const catalog = useCatalog();
  const covered = useMemo(
    () => coveredBy(draft, catalog.value?.layers),
    [draft.workspace, draft.layer, catalog.value],
  );
  const published = isAny(draft.layer) ? undefined : covered[0];
  const showpiece = showpieceOf(covered);
  const layer = useLayer(published?.qualifiedName);
  const action = useAction();
  useUnsaved(draft !== initial);

  function save(next: 'list' | 'result', remedy?: Remedy): void {
    const target =
      stored && remedy !== 'add'
        ? { id: stored.id, version: remedy ? undefined : stored.version }
        : undefined;
    action.run(async () => {
      const rule = await saveRule({ draft, placement: placement.values, target, copyOf });
      toast(`Rule ${rule.id} is saved`);
      go(next === 'list' ? listHref(rule) : resultHref(rule, showpiece));
    });
  }

  return (
    <Page
      fills
      title={stored ? `Rule ${stored.id}` : copyOf ? `New rule, from rule ${copyOf.id}` : 'New rule'}
      lead={
        <>
          <AccessBadge access={draft.access} /> {summaryOf(matchOf(draft))}
        </>
      }
      actions={
        <>
          {stored && (
            <Button
              kind="quiet"
              icon="clock"
              label="History of this rule"
              href={hrefTo('history', { rule: stored.id })}
            />
          )}
          <Button href={stored ? listHref(stored) : hrefTo('rules')}>Cancel</Button>
          <Button busy={action.busy} onClick={() => save('list')}>
            Save
          </Button>
          <Button kind="primary" icon="eye" busy={action.busy} onClick={() => save('result')}>
            Save and view
          </Button>
        </>
      }
    >
      <SaveFailure
        error={action.error}
        stored={stored}
        onRemedy={(remedy) => save('list', remedy)}
        onReload={onReload}
      />
      <div class="editor">
        <div class="stack fields">
          {stored && <RuleFindings id={stored.id} />}
          <ErrorNotice
            error={catalog.error ?? layer.error}
            retry={catalog.error ? catalog.reload : layer.reload}
          />
          <MatchCard form={form} catalog={catalog.value} isPublished={covered.length > 0} />
          <AccessCard
            form={form}
            placement={placement}
            stay={stored ? 'Where it is' : copyOf && `Before rule ${copyOf.id}`}
          />
          <DetailCards form={form} layer={layer.value} />
          <ConditionsCard form={form} />
        </div>
        <AreaCard form={form} layers={catalog.value?.layers ?? []} suggested={showpiece?.qualifiedName} />
      </div>
    </Page>
  );
}

/** The published layers and groups that the rule is about. */
function coveredBy({ workspace, layer }: Draft, all: readonly CatalogEntry[] = []): CatalogEntry[] {
  const fits = (pattern: string, name?: string): boolean => isAny(pattern) || pattern.trim() === name;
  return all.filter((entry) => fits(workspace, entry.workspace) && fits(layer, entry.name));
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { get } from '../api/client.js';
import type { RuleContent, StoredRule } from '../api/types.js';
import { hrefTo, type Route } from '../state/route.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Await } from '../ui/notice.js';
import { Page } from '../ui/page.js';
import { RuleForm } from './rule-form.js';

/** `rules/12` edits, `rules/new?copy=12` duplicates, and `rules/new?role=A&layer=b` starts from those. */
export function EditorPage({ item, params }: Route): VNode {
  const id = item === 'new' ? params.get('copy') : item;
  const [reads, setReads] = useState(0);
  const loaded = useLoad(
    () => (id ? get<StoredRule>(`rules/${encodeURIComponent(id)}`) : undefined),
    [id, reads],
  );
  const given = (name: string): string | undefined => params.get(name) ?? undefined;
  const fresh: RuleContent = {
    access: 'ALLOW',
    roleName: given('role'),
    workspace: given('workspace'),
    layer: given('layer'),
  };

  if (!id) return <RuleForm start={fresh} />;
  const rule = loaded.loading ? undefined : loaded.value;
  if (rule && item === 'new') return <RuleForm start={rule} copyOf={rule} />;
  if (rule) return <RuleForm start={rule} stored={rule} onReload={() => setReads(reads + 1)} />;
  return (
    <Page title={`Rule ${id}`} actions={<Button href={hrefTo('rules')}>Back to the rules</Button>}>
      <Await loaded={{ ...loaded, value: undefined }}>{() => null}</Await>
    </Page>
  );
}

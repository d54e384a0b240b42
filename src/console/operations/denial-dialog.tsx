import type { VNode } from 'preact';
import { ask } from '../api/client.js';
import type { DecisionReport, Explanation, ShownDenial, Who } from '../api/types.js';
import { Explained, type Reasons } from '../explain/explained.js';
import { useLoad } from '../state/use-load.js';
import { Button } from '../ui/button.js';
import { Dialog } from '../ui/dialog.js';
import { formatTime } from '../ui/format.js';
import { Await, Notice } from '../ui/notice.js';
import { Facts } from '../ui/page.js';
import { viewAsHref } from '../view-as/identity.js';

export function deniedLayers({ layers }: ShownDenial): string[] {
  return layers.flatMap(({ name, decision }) => (name !== undefined && decision === 'deny' ? [name] : []));
}

/** A body is not kept, so a request that had one is explained by the layers that it named. */
async function explain({ method, url, service, request, layers }: ShownDenial, who: Who): Promise<Reasons> {
  if (method === 'GET' || method === 'HEAD') return ask<Explanation>('explain', { ...who, url });
  const decide = async (name: string): Promise<Reasons['decisions'][number]> => {
    const [, workspace, layer] = /^(?:([^:]*):)?(.*)$/s.exec(name) ?? [];
    return {
      ...(await ask<DecisionReport>('decisions', { ...who, service, request, workspace, layer })),
      layer: name,
      through: [],
    };
  };
  const names = new Set(layers.flatMap(({ name }) => name ?? []));
  return { decisions: await Promise.all([...names].map(decide)), omittedDecisions: 0, steps: [] };
}

export function DenialDialog({
  denial,
  onClose,
}: {
  readonly denial: ShownDenial;
  readonly onClose: () => void;
}): VNode {
  const identity = denial.user === null ? {} : { user: denial.user, roles: denial.roles };
  const circumstances = { ip: denial.ip, date: denial.time.slice(0, 10) };
  const loaded = useLoad(() => explain(denial, { ...identity, ...circumstances }), [denial]);
  const revision = loaded.value?.decisions[0]?.revision;
  return (
    <Dialog wide title="Why this was denied" onClose={onClose}>
      <Facts
        facts={[
          ['Who', [denial.user ?? 'Anonymous', ...denial.roles].join(' · ')],
          ['When', formatTime(denial.time)],
          ['Request', <code key="url">{`${denial.method} ${denial.url}`}</code>],
          ['Logged reason', denial.reason],
        ]}
      />
      {revision !== undefined && revision !== denial.revision && (
        <Notice tone="info">This follows the rules as they are now, which may have changed since.</Notice>
      )}
      <Await loaded={loaded}>{(explanation) => <Explained explanation={explanation} />}</Await>
      <footer class="row end">
        <Button
          kind="primary"
          icon="eye"
          href={viewAsHref({ identities: [identity], layer: deniedLayers(denial)[0], ...circumstances })}
        >
          View as this caller
        </Button>
      </footer>
    </Dialog>
  );
}

import type { VNode } from 'preact';
import type { AclKind, AclRule } from '../api/types.js';
import type { Binding } from '../state/use-fields.js';
import { Button } from '../ui/button.js';
import { Card } from '../ui/page.js';

const kinds = {
  layers: {
    title: 'Layers',
    example: 'topp.states.r',
    lead: 'workspace.layer.r to read, .w to write, .a to administer. The most specific rule counts.',
  },
  services: {
    title: 'Services',
    example: 'wfs.Transaction',
    lead: 'service.request, with * for any request. A service without a rule is open.',
  },
  rest: {
    title: 'REST',
    example: '/rest/layers/**;GET',
    lead: 'A path pattern and its methods. The first rule that matches counts.',
  },
};

export function AclRules({
  kind,
  value,
  onChange,
}: Binding<readonly AclRule[]> & { readonly kind: AclKind }): VNode {
  const { title, example, lead } = kinds[kind];
  const add = (
    <Button icon="plus" onClick={() => onChange([...value, { resource: '', roles: '' }])}>
      Add
    </Button>
  );
  return (
    <Card title={title} lead={lead} actions={add}>
      {value.length === 0 && <p class="muted">No rules.</p>}
      {value.length > 0 && (
        <div class="acl-rule hint" aria-hidden="true">
          <span>Resource</span>
          <span>Roles, with commas between, or * for everyone</span>
        </div>
      )}
      {value.map((rule, index) => {
        const name = `${title} rule ${index + 1}`;
        const set = (some: Partial<AclRule>): void => onChange(value.with(index, { ...rule, ...some }));
        const raise = (): void => onChange(value.toSpliced(index, 1).toSpliced(index - 1, 0, rule));
        return (
          <div key={index} class="acl-rule">
            <input
              type="text"
              class="code"
              aria-label={`${name}: resource`}
              placeholder={example}
              spellcheck={false}
              value={rule.resource}
              onInput={(event) => set({ resource: event.currentTarget.value })}
            />
            <input
              type="text"
              aria-label={`${name}: roles`}
              spellcheck={false}
              value={rule.roles}
              onInput={(event) => set({ roles: event.currentTarget.value })}
            />
            <div class="row end">
              {kind === 'rest' && index > 0 && (
                <Button kind="quiet" icon="up" label={`Move ${name} up`} onClick={raise} />
              )}
              <Button
                kind="quiet"
                icon="trash"
                label={`Remove ${name}`}
                onClick={() => onChange(value.toSpliced(index, 1))}
              />
            </div>
          </div>
        );
      })}
    </Card>
  );
}

import type { VNode } from 'preact';
import type { DecisionReport, LimitKind } from '../api/types.js';
import { Badge } from '../ui/notice.js';
import { Facts } from '../ui/page.js';
import { Trace } from './trace.js';

export type Outcome = 'allow' | 'limit' | 'deny';

export function limitsIn(report: DecisionReport): LimitKind[] {
  const present: [LimitKind, unknown][] = [
    ['area', report.area],
    ['clip', report.clipArea],
    ['filter', report.cqlFilterRead],
    ['attributes', report.attributes],
    ['styles', report.allowedStyles[0] ?? report.defaultStyle],
  ];
  return present.flatMap(([kind, value]) => (value ? [kind] : []));
}

export function outcomeOf(report: DecisionReport): Outcome {
  if (report.grant === 'DENY' || report.cqlFilterRead === 'EXCLUDE') return 'deny';
  return limitsIn(report).length > 0 ? 'limit' : 'allow';
}

const looks = { allow: ['good', 'Allowed'], limit: ['warn', 'Limited'], deny: ['bad', 'Denied'] } as const;

export function OutcomeBadge({ outcome }: { readonly outcome: Outcome }): VNode {
  const [tone, text] = looks[outcome];
  return <Badge tone={tone}>{text}</Badge>;
}

/** What one caller gets of one layer, and the rules that made it so. */
export function Decision({ report }: { readonly report: DecisionReport }): VNode {
  const { area, clipArea, cqlFilterRead, cqlFilterWrite, attributes } = report;
  const levels = Object.entries(attributes ?? {});
  const namesWith = (level: string): string =>
    levels.flatMap(([name, access]) => (access === level ? [name] : [])).join(', ');
  return (
    <div class="stack tight">
      <p>{report.reason}.</p>
      <Facts
        facts={[
          [
            'Area',
            [area && 'features stay whole', clipArea && 'features are cut at its edge']
              .filter(Boolean)
              .join('; in another part, '),
          ],
          ['Read filter', cqlFilterRead && <code>{cqlFilterRead}</code>],
          ['Write filter', cqlFilterWrite && <code>{cqlFilterWrite}</code>],
          ['Read only', namesWith('READONLY')],
          ['Writable', namesWith('READWRITE')],
          [
            'Hidden',
            attributes && [namesWith('NONE'), 'any attribute not listed'].filter(Boolean).join(', and '),
          ],
          ['Default style', report.defaultStyle],
          ['Styles', report.allowedStyles.join(', ')],
          ['Catalog mode', report.catalogMode],
        ]}
      />
      <Trace report={report} />
    </div>
  );
}

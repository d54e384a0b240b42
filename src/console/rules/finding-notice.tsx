import type { VNode } from 'preact';
import type { Finding } from '../api/types.js';
import { hrefTo } from '../state/route.js';
import { Notice } from '../ui/notice.js';

const tones = { error: 'bad', warning: 'warn', note: 'info' } as const;

/** With links to the rules that it names, apart from `except`. */
export function FindingNotice({
  finding,
  except,
}: {
  readonly finding: Finding;
  readonly except?: number;
}): VNode {
  const links = finding.ruleIds
    .filter((id) => id !== except)
    .map((id) => (
      <a key={id} href={hrefTo(`rules/${id}`)}>
        Rule {id}
      </a>
    ));
  return (
    <Notice tone={tones[finding.level]} actions={links.length > 0 && links}>
      {finding.message}
    </Notice>
  );
}

import { z } from 'zod';

/** Worst first. A note needs no action. */
const levels = ['error', 'warning', 'note'] as const;

const findingCodes = [
  'configuration',
  'upstream',
  'upstream-read',
  'upstream-write',
  'rule-unreadable',
  'rule-shadowed',
  'rule-never-matches',
  'limit-without-allow',
  'missing-layer',
  'missing-style',
  'missing-attribute',
  'geometry-hidden',
  'style-draws-hidden-attribute',
] as const;

const finding = z.object({
  level: z.enum(levels),
  code: z.enum(findingCodes),
  message: z.string(),
  ruleIds: z.array(z.int()).readonly().describe('The rule at fault, and then any that cause it'),
});

export const checkReport = z.object({
  ok: z.boolean().describe('No errors and no warnings'),
  revision: z.int(),
  rules: z.int(),
  counts: z.record(z.enum(levels), z.int()),
  findings: z.array(finding).describe('Worst first'),
  omitted: z.int().describe('Findings that are counted and not listed'),
});

export type Finding = z.infer<typeof finding>;
export type CheckReport = z.infer<typeof checkReport>;

const listedPerCode = 1000;

/** Counts all findings, and keeps a readable number of each kind. */
export class Findings {
  private readonly listed = new Map<Finding['code'], Finding[]>();
  private readonly counts = { error: 0, warning: 0, note: 0 };

  add(
    level: Finding['level'],
    code: Finding['code'],
    message: string,
    ruleIds: readonly number[] = [],
  ): void {
    this.counts[level] += 1;
    const alike = this.listed.get(code) ?? [];
    if (alike.length < listedPerCode) alike.push({ level, code, message, ruleIds });
    this.listed.set(code, alike);
  }

  report(policy: Pick<CheckReport, 'revision' | 'rules'>): CheckReport {
    const { error, warning, note } = this.counts;
    const findings = [...this.listed.values()]
      .flat()
      .sort((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level));
    const omitted = error + warning + note - findings.length;
    return { ok: error + warning === 0, ...policy, counts: this.counts, findings, omitted };
  }
}

import type { Finding } from './judge.js';
import { describeRequest } from './probes/model.js';

/** The refusals that docs/reference/operations.md states. Any other refusal of a permitted request fails the sweep. */
const statedRefusals = [
  /^The format \S+(atom|rss|utfgrid)\S* is not available for a layer with (hidden attributes|a limited area)/,
  /^The format \S+(svg|pdf)\S* is not available for a layer with a limited area/,
  /cannot be (cut to your area|limited to your attributes|served without its bounds) in (SHAPE-ZIP|\S*KML)/i,
  /^\S+ and \S+ cannot be (cut to your area|limited to your attributes|served without its bounds)/,
  /is not available for a layer with limits on its parts/,
  /The layer has no geometry/,
  /^The coverage reaches outside your area/,
];

const isRefused = ({ isPermitted, refusal }: Finding) => isPermitted && refusal !== undefined;

/** What is wrong with an answer, a line for each fault. */
export function faultsOf(finding: Finding): string[] {
  const { leaks, lost, refusal } = finding;
  return [
    ...leaks.map(({ detector, evidence }) => `LEAK, ${detector}: ${evidence}`),
    ...(lost.length > 0 ? [`LOST: ${lost.slice(0, 5).join(' | ')}`] : []),
    ...(isRefused(finding) && !statedRefusals.some((pattern) => pattern.test(refusal))
      ? [`REFUSED: ${refusal}`]
      : []),
  ];
}

export function tally(texts: readonly string[]): [text: string, count: number][] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([, one], [, other]) => other - one);
}

export const line = (count: number, text: string) => `${String(count).padStart(7)}  ${text}`;

export function reportOf(findings: readonly Finding[]): string {
  const count = (holds: (finding: Finding) => unknown) => findings.filter(holds).length;
  const faults = findings.flatMap((finding) =>
    faultsOf(finding).map(
      (fault) => `${fault}\n    as ${finding.limit.name}: ${describeRequest(finding.probe.request)}`,
    ),
  );
  const reasons = findings
    .filter(isRefused)
    .map(({ refusal }) => refusal.replace(/\b(demo|intl|other):\S+/g, '…'));
  return [
    ...faults,
    line(
      findings.reduce((sum, { requests }) => sum + requests, 0),
      'requests swept',
    ),
    line(
      count(({ hasTwin }) => hasTwin),
      'compared with a request for something absent',
    ),
    line(
      count(({ isPermitted }) => isPermitted),
      "compared with GeoServer's answer to the hand-written filter",
    ),
    line(
      count(({ leaks }) => leaks.length),
      'leaks',
    ),
    line(
      count(({ lost }) => lost.length),
      'answers that lack something permitted',
    ),
    line(
      count(({ isOverlay }) => isOverlay),
      'KML answers given as a picture',
    ),
    line(reasons.length, 'permitted requests refused'),
    ...tally(reasons).map(([reason, times]) => `  ${line(times, reason)}`),
  ].join('\n');
}

import { boundsOf } from '../geometry/shapes/positions.js';
import type { CheckReport } from './check/findings.js';
import type { Explanation } from './explanation.js';
import type { DecisionReport, RoleTrace } from './report.js';

const longestValue = 600;

export function printExplanation(explanation: Explanation): string {
  const { caller, service, request, revision, decisions, omittedDecisions } = explanation;
  const roles = caller.roles.length > 0 ? `roles ${caller.roles.join(', ')}` : 'no roles';
  return paragraphs([
    [
      `Caller   ${caller.user ?? 'anonymous'} with ${roles}, from ${caller.ip ?? 'an unknown address'}, on ${caller.date}`,
      `Request  ${service ? `${service} ${request}` : 'no OGC operation'}, at revision ${revision} of instance ${caller.instance}`,
    ],
    ...decisions.map(decisionLines),
    omittedDecisions > 0 ? [`And ${omittedDecisions} more decisions`] : [],
    outcomeLines(explanation),
    explanation.reportOnly ? ['Report-only mode is on: the proxy enforces none of this.'] : [],
  ]);
}

export function printCheck({ findings, counts, omitted, rules, revision }: CheckReport): string {
  const totals = `${counted(counts.error, 'error')} and ${counted(counts.warning, 'warning')}`;
  return paragraphs([
    findings.map(({ level, code, message }) => `${level.padEnd(8)} ${message} [${code}]`),
    omitted > 0 ? [`And ${omitted} more of the same kinds`] : [],
    [`${totals}, with ${counted(rules, 'rule')} at revision ${revision}`],
  ]);
}

function decisionLines(decision: Explanation['decisions'][number]): string[] {
  const { layer, through, subfield, grant, reason, trace, related, acl } = decision;
  const name = [layer ?? 'The operation', ...through.toReversed()].join(' in ');
  return [
    `${name}${subfield ? ` for ${subfield}` : ''}: ${grant}. ${reason}`,
    ...indented([
      ...trace.flatMap(walkLines),
      ...related
        .filter((other) => other.trace.some((walk) => walk.rules.length > 0))
        .flatMap((other) => [
          `${other.name}, which bears on it:`,
          ...indented(other.trace.flatMap(walkLines)),
        ]),
      ...acl
        .filter(({ roles }) => roles !== '*')
        .map(
          ({ resource, roles, allowed }) => `ACL ${resource} = ${roles}: ${allowed ? 'passed' : 'failed'}`,
        ),
      ...limitLines(decision),
    ]),
  ];
}

function walkLines({ role, reason, rules }: RoleTrace): string[] {
  return [
    `${role === null ? 'Without a role' : `As ${role}`}: ${reason}`,
    ...indented(
      rules.map(
        ({ id, priority, access, effect }) => `rule ${id}, priority ${priority}, ${access}: ${effect}`,
      ),
    ),
  ];
}

function limitLines(decision: DecisionReport): string[] {
  const attributes = Object.entries(decision.attributes ?? {}).map(([name, access]) => `${name} ${access}`);
  return table({
    'read filter': decision.cqlFilterRead,
    'write filter': decision.cqlFilterWrite,
    area: decision.area && areaText(decision.area),
    'clip area': decision.clipArea && areaText(decision.clipArea),
    attributes: decision.attributes && [...attributes, 'all others NONE'].join(', '),
    styles: decision.allowedStyles.join(', ') || null,
    'default style': decision.defaultStyle,
    'catalog mode': decision.catalogMode,
  });
}

function areaText(area: NonNullable<DecisionReport['area']>): string {
  const bounds = boundsOf(area)?.map((degrees) => Number(degrees.toFixed(6)));
  return bounds ? `${counted(area.coordinates.length, 'polygon')} within ${bounds.join(', ')}` : 'empty';
}

function outcomeLines({ refusal, requests, steps }: Explanation): string[] {
  if (refusal) {
    return [
      `Refused with HTTP ${refusal.status}: ${refusal.message}`,
      ...indented(table({ cause: refusal.cause })),
    ];
  }
  return [
    requests.length > 0 ? 'Served. GeoServer gets:' : 'Served.',
    ...indented(
      requests.flatMap(({ method, url, params, xml }) => [
        `${method} ${url.split('?', 1)[0]}`,
        ...indented(table({ ...params, body: xml })),
      ]),
    ),
    ...(steps.length > 0 ? ['The proxy will:', ...indented(steps.map((step) => step.summary))] : []),
  ];
}

function table(values: Record<string, string | readonly string[] | null | undefined>): string[] {
  const rows = Object.entries(values).flatMap(([name, value]) =>
    [value ?? []].flat().map((text) => [name, text] as const),
  );
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return rows.map(([name, text]) => `${name.padEnd(width)}  ${shortened(text)}`.trimEnd());
}

function shortened(text: string): string {
  return text.length > longestValue
    ? `${text.slice(0, longestValue)}… (${text.length} characters; --json has all)`
    : text;
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Names and GeoServer's messages may hold characters that a terminal would obey. */
function paragraphs(groups: readonly (readonly string[])[]): string {
  return groups
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n'))
    .join('\n\n');
}

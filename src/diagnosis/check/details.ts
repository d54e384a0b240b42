import type { Catalog, Layer, LayerDetail } from '../../catalog/model.js';
import { bindRuleFilter, RuleFilterError } from '../../filter/bind.js';
import { unrestricted } from '../../policy/decide.js';
import {
  fullStyleName,
  hiddenAttributes,
  isAllowedStyle,
  isNamedByRule,
  styleReadings,
  type Styling,
  stylingOf,
} from '../../ogc/wms/layers/styles.js';
import { mergePortrayal } from '../../policy/merge.js';
import type { Rule } from '../../policy/model.js';
import type { Entry } from '../../policy/rules/rule-list.js';
import { parseTerms } from '../../policy/terms.js';
import { messageOf } from '../../text/input-error.js';
import type { Finding, Findings } from './findings.js';

interface Described {
  readonly layer: Layer;
  readonly detail: LayerDetail;
  readonly catalog: Catalog;
}

/** The message follows the words "Rule 7". */
type Report = (level: Finding['level'], code: Finding['code'], message: string) => void;

/** Holds a rule's filters, attributes and styles against one layer that it applies to. */
export async function checkDetails(
  entry: Entry<Rule>,
  described: Described,
  findings: Findings,
): Promise<void> {
  const { layer, detail } = described;
  const report: Report = (level, code, message) =>
    findings.add(level, code, `Rule ${entry.id} ${message}`, [entry.id]);
  const decision = { ...unrestricted, ...mergePortrayal([entry.rule.layerDetails ?? {}]) };
  const styling = stylingOf(layer, decision, detail);
  if (detail.type === 'vector') {
    checkFilters(entry, described, report);
    checkAttributes(styling, detail, report);
  }
  try {
    await checkStyles(styling, described, report);
  } catch (error) {
    report(
      'error',
      'upstream',
      `names ${layer.qualifiedName}, whose styles cannot be read: ${messageOf(error)}`,
    );
  }
}

function checkFilters(entry: Entry<Rule>, { layer, detail }: Described, report: Report): void {
  const { readFilter, writeFilter } = parseTerms(entry);
  for (const [kind, filter] of Object.entries({ read: readFilter, write: writeFilter })) {
    try {
      if (filter) bindRuleFilter(filter, detail);
    } catch (error) {
      if (!(error instanceof RuleFilterError)) throw error;
      const fault = `has a ${kind} filter that does not fit ${layer.qualifiedName}, so requests fail`;
      report('error', 'missing-attribute', `${fault}: ${messageOf(error.cause)}`);
    }
  }
}

function checkAttributes({ layer, decision }: Styling, detail: LayerDetail, report: Report): void {
  const known = new Set(detail.attributes.map(({ name }) => name));
  for (const name of decision.attributes?.keys() ?? []) {
    if (!known.has(name)) {
      report(
        'warning',
        'missing-attribute',
        `lists the attribute ${name}, which ${layer.qualifiedName} lacks`,
      );
    }
  }
  if (detail.geometry !== undefined && decision.attributes?.has(detail.geometry) === false) {
    const fault = `does not list ${detail.geometry}, the geometry of ${layer.qualifiedName}`;
    report('warning', 'geometry-hidden', `${fault}, and so hides it like every attribute that it leaves out`);
  }
}

async function checkStyles(
  styling: Styling,
  { layer, detail, catalog }: Described,
  report: Report,
): Promise<void> {
  const named = styling.decision.namedStyles;
  const styles = new Set([...styling.attached, ...named.map((style) => fullStyleName(style, styling))]);
  const hidden = hiddenAttributes(detail, styling.decision).filter((name) => name !== detail.geometry);
  for (const style of styles) {
    const isAttached = styling.attached.includes(style);
    if (!isAllowedStyle(style, styling) || (isAttached && hidden.length === 0)) continue;
    const readings = await styleReadings(style, layer, catalog);
    if (!isAttached && readings.length === 0) {
      report('warning', 'missing-style', `names the style ${style}, which does not exist`);
    }
    const drawn = [...new Set(readings.flatMap((reads) => reads.among(hidden)))];
    if (drawn.length === 0) continue;
    const fault = `hides ${drawn.join(', ')} of ${layer.qualifiedName}, which the style ${style} draws`;
    report('warning', 'style-draws-hidden-attribute', `${fault}: ${consequenceOf(style, styling)}`);
  }
}

function consequenceOf(style: string, styling: Styling): string {
  if (isNamedByRule(style, styling)) return 'the rule names that style, so maps show what it hides';
  const isDefault = style === styling.attached[0] && styling.decision.defaultStyle === null;
  return isDefault ? "it is the layer's default, so set another defaultStyle" : 'these callers cannot use it';
}

import { printWkt } from '../../geometry/wkt.js';
import {
  gmlNamespaces,
  writeEnvelope,
  writeGeometry,
  type GmlOptions,
  type GmlVersion,
} from '../../gml/write.js';
import { InputError } from '../../text/input-error.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, escapeText, Markup, type Attributes, type Content } from '../../xml/write.js';
import { attribute, call, compare, exclude, text } from '../build.js';
import type { Comparison, Expression, Filter, Like, Predicate, Temporal } from '../model.js';
import {
  likeWithoutIgnoreCase,
  membershipAsComparisons,
  temporalAsComparisons,
  withoutIgnoreCase,
} from '../rewrite.js';
import { arithmeticElements, comparisonElements } from './names.js';

export type FilterVersion = '1.0' | '1.1' | '2.0';

const gmlVersions: Readonly<Record<FilterVersion, GmlVersion>> = { '1.0': '2', '1.1': '3.1', '2.0': '3.2' };

/**
 * Writes a `Filter` that declares its own namespaces. It uses only what GeoServer knows in that version,
 * because in 1.0 an unknown element matches every row.
 * @throws InputError for arithmetic in 2.0, which has none.
 */
export function writeFilter(filter: Filter, version: FilterVersion): Markup {
  return new FilterWriter(version).root(filter);
}

/** Text that GeoServer reads unchanged: it tidies white space everywhere but in CDATA. */
export function verbatim(value: string): Markup {
  if (!/^\s|\s$|\s\s|[\t\n\r]/.test(value)) return new Markup(escapeText(value));
  // eslint-disable-next-line no-control-regex
  const safe = value.replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, '\uFFFD');
  return new Markup(`<![CDATA[${safe.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`);
}

class FilterWriter {
  private readonly prefix: string;

  constructor(private readonly version: FilterVersion) {
    this.prefix = version === '2.0' ? 'fes' : 'ogc';
  }

  root(filter: Filter): Markup {
    const namespaces = {
      [`xmlns:${this.prefix}`]: this.version === '2.0' ? xmlns.fes : xmlns.ogc,
      'xmlns:gml': gmlNamespaces[gmlVersions[this.version]],
    };
    return this.tag(
      'Filter',
      namespaces,
      filter.kind === 'id' ? this.ids(filter.ids) : this.condition(filter),
    );
  }

  private tag(name: string, attributes: Attributes, ...content: Content[]): Markup {
    return element(`${this.prefix}:${name}`, attributes, content);
  }

  private condition(filter: Filter): Markup {
    switch (filter.kind) {
      case 'include':
      case 'exclude':
        return this.comparison(compare(text('1'), '=', text(filter.kind === 'include' ? '1' : '0')));
      case 'and':
      case 'or':
        return this.tag(
          filter.kind === 'and' ? 'And' : 'Or',
          {},
          filter.operands.map((one) => this.condition(one)),
        );
      case 'not':
        return this.tag('Not', {}, this.condition(filter.operand));
      case 'id':
        // Even for one id: GeoServer drops a bare id that stands beside two other conditions.
        return filter.ids.length > 0 ? this.tag('Or', {}, this.ids(filter.ids)) : this.condition(exclude);
      default:
        return this.predicate(filter);
    }
  }

  private ids(ids: readonly string[]): Markup[] {
    return ids.map((id) =>
      this.version === '2.0' ? this.tag('ResourceId', { rid: id }) : this.tag('FeatureId', { fid: id }),
    );
  }

  private predicate(filter: Predicate): Markup {
    switch (filter.kind) {
      case 'compare':
        return this.comparison(filter);
      case 'between':
        return this.tag(
          'PropertyIsBetween',
          {},
          this.expression(filter.subject),
          this.tag('LowerBoundary', {}, this.expression(filter.lower)),
          this.tag('UpperBoundary', {}, this.expression(filter.upper)),
        );
      case 'like':
        return this.like(filter);
      case 'in':
        return this.condition(membershipAsComparisons(filter));
      case 'null':
        return this.tag('PropertyIsNull', {}, this.expression(filter.subject));
      case 'exists':
        return this.comparison(compare(call('PropertyExists', [filter.subject]), '=', text('true')));
      case 'bbox': {
        const box = writeEnvelope(filter.bounds, this.gml(filter.srid));
        return this.tag('BBOX', {}, this.expression(filter.subject ?? attribute('')), box);
      }
      case 'spatial':
        return this.tag(filter.operator, {}, this.shape(filter.left), this.shape(filter.right));
      case 'distance': {
        const distance = this.tag(
          'Distance',
          { [this.version === '2.0' ? 'uom' : 'units']: filter.unit },
          filter.distance,
        );
        return this.tag(filter.operator, {}, this.shape(filter.left), this.shape(filter.right), distance);
      }
      case 'temporal':
      case 'during':
        return this.temporal(filter);
    }
  }

  private comparison(filter: Comparison): Markup {
    // PropertyIsNotEqualTo would lose the nulls that `<>` matches.
    if (filter.operator === '<>') return this.tag('Not', {}, this.comparison({ ...filter, operator: '=' }));
    if (filter.ignoreCase && this.version === '1.0') return this.comparison(withoutIgnoreCase(filter));
    const operands = [filter.left, filter.right].map((operand) => this.expression(operand));
    return this.tag(comparisonElements[filter.operator], { matchCase: filter.ignoreCase && false }, operands);
  }

  private like(filter: Like): Markup {
    if (filter.ignoreCase && this.version === '1.0') return this.like(likeWithoutIgnoreCase(filter));
    const attributes = {
      wildCard: '%',
      singleChar: '_',
      [this.version === '1.0' ? 'escape' : 'escapeChar']: '\\',
      matchCase: filter.ignoreCase ? false : undefined,
    };
    return this.tag(
      'PropertyIsLike',
      attributes,
      this.expression(filter.subject),
      this.expression(text(filter.pattern)),
    );
  }

  private temporal(filter: Temporal): Markup {
    if (this.version !== '2.0') return this.condition(temporalAsComparisons(filter));
    const instant = (value: string): Markup =>
      element('gml:TimeInstant', {}, element('gml:timePosition', {}, value));
    const subject = this.expression(filter.subject);
    if (filter.kind === 'temporal') return this.tag(filter.operator, {}, subject, instant(filter.instant));
    const edges = [
      element('gml:begin', {}, instant(filter.begin)),
      element('gml:end', {}, instant(filter.end)),
    ];
    return this.tag('During', {}, subject, element('gml:TimePeriod', {}, edges));
  }

  /** An operand of a spatial operator, the one place where GeoServer reads GML. */
  private shape(operand: Expression): Markup {
    return operand.kind === 'geometry'
      ? writeGeometry(operand.geometry, this.gml(operand.srid))
      : this.expression(operand);
  }

  private gml(srid: number | undefined): GmlOptions {
    return { version: gmlVersions[this.version], srsName: srid === undefined ? undefined : `EPSG:${srid}` };
  }

  private expression(expression: Expression): Markup {
    switch (expression.kind) {
      case 'attribute':
        return this.tag(this.version === '2.0' ? 'ValueReference' : 'PropertyName', {}, expression.name);
      case 'geometry':
        // A function takes text for a geometry, and leaves it in the CRS that binding has put it in.
        return this.expression(text(printWkt(expression.geometry)));
      case 'arithmetic':
        if (this.version === '2.0') throw new InputError('Filter Encoding 2.0 has no arithmetic');
        return this.tag(
          arithmeticElements[expression.operator],
          {},
          this.expression(expression.left),
          this.expression(expression.right),
        );
      case 'call':
        return this.tag(
          'Function',
          { name: expression.name },
          expression.args.map((arg) => this.expression(arg)),
        );
      default:
        return this.tag('Literal', {}, verbatim(String(expression.value)));
    }
  }
}

import { bindFilter, bindRuleFilter, type VisibleSchema } from '../../../filter/bind.js';
import { allOf, anyOf, attribute, exclude, include, intersects, spatial } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { allowedArea } from '../../../geometry/areas/combine.js';
import { withRim } from '../../../geometry/areas/core.js';
import { areaLiteral } from '../../../geometry/areas/literal.js';
import { straightened } from '../../../geometry/areas/straightened.js';
import type { Area } from '../../../geometry/model.js';
import type { Action } from '../../../policy/model.js';
import { canRead } from '../../decision.js';
import { onVisibleParts } from '../../filters/cut-filter.js';
import { within } from '../../filters/failing-terms.js';
import { areaFilter, areaRowsOf, ruleFilterOf } from '../../filters/read-filter.js';
import type { OgcContext } from '../../model.js';
import type { Cut } from '../../output/view.js';
import { Challenge, readParameter, Refusal } from '../../refusal.js';
import { gmlFormats } from '../formats.js';
import { resolveType, type FeatureType, type TypeName } from '../names.js';
import { viewOf } from '../query/limits.js';
import { defaultAxisOrder, type WfsVersion } from '../version.js';

/** A feature type that the caller may edit, with every limit on those edits. */
export interface EditableType extends FeatureType, VisibleSchema {
  readonly writable: (name: string) => boolean;
  /** The rows that may be touched are those that match both. */
  readonly byRule: Filter;
  readonly byArea: Filter;
  /** What a row must match afterwards, and the area that it must meet. */
  readonly writeFilter: Filter;
  readonly area: Area | null;
  /** Whether some rows are hidden from the caller. */
  readonly hidesRows: boolean;
  readonly cut: Cut | null;
}

/**
 * Resolves a type for an edit or a lock. A hidden type gets the answer of an absent one.
 * @throws Refusal, or Challenge where the catalog mode asks for a login.
 */
export async function requireEditable(
  name: TypeName,
  action: Action,
  context: OgcContext,
): Promise<EditableType> {
  const type = await resolveType(name, action, context);
  if (!type) throw new Refusal('PARAMETER_INVALID', `Feature type '${name.local}' is not available`);
  const { detail, decision } = type;
  const writeFilter = decision.writeFilter ? bindRuleFilter(decision.writeFilter, detail) : include;

  const readable = (attributeName: string): boolean => canRead(decision, attributeName);
  // GeoServer strips a prefix from a name, so a value for the column `a:b` would land in `b`.
  const hasTwin = (attributeName: string): boolean =>
    attributeName.includes(':') && detail.attributes.some((one) => attributeName.endsWith(`:${one.name}`));
  const writable = (attributeName: string): boolean =>
    readable(attributeName) &&
    !hasTwin(attributeName) &&
    (decision.attributes === null || decision.attributes.get(attributeName) === 'READWRITE');
  if (
    !decision.writable ||
    writeFilter.kind === 'exclude' ||
    !detail.attributes.some((one) => writable(one.name))
  ) {
    throw readOnly(type, context);
  }

  const readFilter = ruleFilterOf(decision, detail);
  const byArea = areaRowsOf(decision, detail);
  // A cut is asked for only to rewrite filters, so the frame of an answer does not matter.
  const frame = { version: '1.0.0', format: gmlFormats['1.0.0'], srsName: 'EPSG:4326' } as const;
  return {
    ...type,
    readable,
    writable,
    byRule: allOf(readFilter, writeFilter),
    byArea,
    writeFilter,
    area: decision.writeArea === undefined ? allowedArea(decision) : decision.writeArea,
    hidesRows: allOf(readFilter, byArea).kind !== 'include',
    cut: viewOf(type, frame).cut,
  };
}

function readOnly({ layer, decision }: FeatureType, { catalog }: OgcContext): Error {
  if (decision.mode !== 'HIDE') return new Challenge(`${layer.qualifiedName} is read-only`);
  const message = `{${catalog.namespaces.get(layer.workspace)}}${layer.name} is read-only`;
  return new Refusal('LIMIT_EXCEEDED', message, { status: 400 });
}

/** Binds a client's filter, so that it asks only about what the client can see. */
export function bindClientFilter(filter: Filter, type: EditableType, version: WfsVersion): Filter {
  const { detail, cut } = type;
  return readParameter('Filter', () => {
    const bound = bindFilter(filter, { ...type, axisOrder: defaultAxisOrder(version) });
    if (!cut) return bound;
    // Binding again brings the area's outline into the layer's CRS, where it is a function's argument.
    const visible = onVisibleParts(bound, cut, detail);
    return bindFilter(visible, { detail, readable: () => true, axisOrder: 'xy' });
  });
}

/** The rows of a bound filter that the caller may edit. */
export function editableRows(asked: Filter, { byRule, byArea }: EditableType): Filter {
  return within(allOf(byRule, byArea), asked);
}

/** The rows whose geometry the caller sees uncut, but for a sliver. */
export function seenWhole(geometryName: string, { cut, detail }: EditableType): Filter {
  if (!cut) return include;
  const inside = (area: Area): Filter => {
    const outline = areaLiteral(withRim(area), detail);
    return outline ? spatial('Within', attribute(geometryName), { kind: 'geometry', ...outline }) : exclude;
  };
  const straight = straightened(cut.clipArea, detail.srid);
  return anyOf(
    cut.area && areaFilter(cut.area, detail),
    { kind: 'null', subject: attribute(geometryName) },
    inside(cut.clipArea),
    straight && allOf(intersects(geometryName, straight.corners, straight.srid), inside(straight.area)),
  );
}

import type { LayerDetail } from '../../../catalog/model.js';
import { allOf } from '../../../filter/build.js';
import { allowedArea } from '../../../geometry/areas/combine.js';
import type { Action } from '../../../policy/model.js';
import { shielded } from '../../filters/failing-terms.js';
import type { OgcContext } from '../../model.js';
import { invalidParameter } from '../../refusal.js';
import { isUnlimited, limitsRows, limitsStyles } from '../../decision.js';
import type { ClientSld, Member, Slot, UpstreamParams } from '../model.js';
import { invalidSld, styleFrom } from '../sld/read.js';
import { rebuildStyle } from '../sld/rebuild.js';
import {
  checkDimensions,
  clientFilterOf,
  limitedDimensionsOf,
  memberRuleFilter,
  sortByOf,
  withinClip,
} from './filters.js';
import {
  chooseStyle,
  fallbackStyle,
  fullStyleName,
  isNamedByRule,
  mayUseStyle,
  noSuchStyle,
  seesGeometry,
  styleUnavailable,
  stylingOf,
} from './styles.js';

/** What holds for every layer of one request. */
export interface Drawing {
  readonly action: Action;
  readonly options: Readonly<UpstreamParams>;
  readonly sld?: ClientSld;
  /** Takes the place of a default style that reads a hidden attribute, where no picture is drawn. */
  readonly neutralStyle?: string;
  /** Set for tiles, which come only in styles that an administrator has listed. */
  readonly hasListedStyles?: boolean;
}

type Look = Pick<Slot, 'style' | 'userStyle' | 'keepsStyle'>;

export async function slotsOf(
  members: readonly Member[],
  drawing: Drawing,
  context: OgcContext,
): Promise<Slot[]> {
  const slots: Slot[] = [];
  for (const member of members) slots.push(await slotOf(member, drawing, context));
  return slots;
}

/** Checks what the client asks of one layer against the caller's limits, and adds the rule's filter. */
export async function slotOf(asked: Member, drawing: Drawing, context: OgcContext): Promise<Slot> {
  const member = await withLentStyle(withLibraryStyle(asked, drawing.sld, context), drawing, context);
  const { layer, verdict, request, style } = member;
  if (isUnlimited(verdict) && !request.filter && !request.sortBy?.length && !request.userStyle) {
    return { member, style, keepsStyle: member === asked, area: null };
  }
  const detail = await context.catalog.describe(layer);
  checkDimensions(detail, verdict, drawing.options);
  // A style may use a variable where GeoServer runs `${…}` as CQL.
  if ((request.userStyle || !isUnlimited(verdict)) && /\$\\*\{/.test(drawing.options.ENV ?? '')) {
    throw invalidParameter('ENV', 'embedded expressions are not accepted');
  }
  const look = request.userStyle
    ? clientLook(member, detail, drawing)
    : await publishedLook(member, detail, drawing, context);
  const clientFilter = clientFilterOf(member, detail);
  const ruleFilter = memberRuleFilter(member, detail);
  const visible = clientFilter && withinClip(clientFilter, verdict, detail);
  const sent = visible && limitsRows(verdict) ? shielded(visible, ruleFilter) : visible;
  return {
    member,
    detail,
    style: look.style,
    userStyle: look.userStyle,
    keepsStyle: look.keepsStyle && member === asked,
    clientFilter,
    filter: ruleFilter && sent ? allOf(ruleFilter, sent) : (ruleFilter ?? sent),
    sortBy: sortByOf(member, detail, drawing.options),
    limitedDimensions: limitedDimensionsOf(detail, verdict, drawing.options),
    area: allowedArea(verdict),
  };
}

function withLibraryStyle(member: Member, sld: ClientSld | undefined, { scope }: OgcContext): Member {
  const { layer, request } = member;
  const styled = sld?.library.find(
    ({ name }) =>
      name === layer.qualifiedName || (scope.workspace === layer.workspace && name === layer.name),
  );
  if (!styled) return member;
  const { style, userStyle } = styleFrom(styled, member.style);
  const filter = styled.filter ? allOf(request.filter, styled.filter) : request.filter;
  return { ...member, style, request: { ...request, style, userStyle, filter } };
}

/**
 * GeoServer lends any style to any layer, but not one from a workspace that the caller cannot see. It looks
 * for a bare name in every workspace, so the name is given its prefix wherever the choice matters.
 */
async function withLentStyle(
  member: Member,
  { action, hasListedStyles }: Drawing,
  context: OgcContext,
): Promise<Member> {
  const { layer, verdict, request, style } = member;
  const { access, catalog } = context;
  if (style === undefined || style !== request.style) return member;
  const sees = async (workspace: string): Promise<boolean> =>
    workspace === layer.workspace || access.seesWorkspace(action, workspace);
  const isBare = !style.includes(':');
  if (isBare && hasListedStyles) return member;
  const workspaces = isBare ? [...catalog.namespaces.keys()] : [style.slice(0, style.indexOf(':'))];
  const hidden: string[] = [];
  for (const workspace of workspaces) if (!(await sees(workspace))) hidden.push(workspace);
  if (hidden.length === 0 && !(isBare && verdict.attributes)) return member;

  const styling = stylingOf(layer, verdict, await catalog.describe(layer));
  if (styling.attached.includes(style)) return member;
  if (!isBare) throw noSuchStyle(style);
  if (verdict.allowedStyles.length > 0 || isNamedByRule(style, styling)) return member;
  const local = fullStyleName(style, styling);
  if (local !== style) return { ...member, style: local };
  const exists = async (name: string): Promise<boolean> =>
    (await catalog.styleBody(name, layer)) !== undefined;
  const first = context.scope.workspace === layer.workspace ? [layer.workspace] : [];
  // After the default workspace and the global styles, GeoServer takes whichever it meets first.
  const visible = workspaces.filter((workspace) => !hidden.includes(workspace));
  for (const workspace of new Set([
    ...first,
    catalog.defaultWorkspace,
    undefined,
    layer.workspace,
    ...visible,
    ...hidden,
  ])) {
    const name = workspace === undefined ? style : `${workspace}:${style}`;
    if (!(await exists(name))) continue;
    if (workspace !== undefined && hidden.includes(workspace)) throw noSuchStyle(style);
    return name === style ? member : { ...member, style: name };
  }
  if (hidden.length > 0 && !(await catalog.hasUnreadStyle(layer.workspace, style))) throw noSuchStyle(style);
  return member;
}

function clientLook({ verdict, request }: Member, detail: LayerDetail, { sld }: Drawing): Look {
  if (verdict.allowedStyles.length > 0) throw invalidSld('this layer can be drawn in its listed styles only');
  if (!seesGeometry(detail, verdict)) throw invalidSld('the layer has no geometry to draw');
  const version = sld?.version ?? '1.0.0';
  return {
    userStyle: request.userStyle && rebuildStyle(request.userStyle, { version, detail, verdict }),
    keepsStyle: false,
  };
}

async function publishedLook(
  member: Member,
  detail: LayerDetail,
  drawing: Drawing,
  context: OgcContext,
): Promise<Look> {
  const { layer, verdict, seat } = member;
  if (!limitsStyles(verdict) && verdict.attributes === null) return { style: member.style, keepsStyle: true };
  const styling = stylingOf(layer, verdict, detail);
  const style = chooseStyle(member.style, styling, context);
  const drawn = style ?? detail.defaultStyle ?? '';
  const use = { styling, detail, hasEnv: drawing.options.ENV !== undefined };
  if (!(await mayUseStyle(drawn, use, context.catalog))) {
    const fallback = member.style === undefined ? fallbackStyle(drawn, styling) : undefined;
    if (fallback !== undefined && (await mayUseStyle(fallback, use, context.catalog))) {
      return { style: fallback, keepsStyle: false };
    }
    const { neutralStyle } = drawing;
    if (!neutralStyle || member.request.style !== undefined || !seesGeometry(detail, verdict)) {
      throw styleUnavailable(drawn, layer);
    }
    return { style: neutralStyle, keepsStyle: false };
  }
  const isGroupsOwn =
    (seat?.whole.group.exact ?? true) && (member.style !== undefined || style === undefined);
  // Even the default goes by name: the layer may have been given another since this one was checked.
  return { style: drawn || undefined, keepsStyle: isGroupsOwn };
}

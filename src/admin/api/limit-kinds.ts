import type { Decision, RuleContent } from '../../policy/model.js';
import { limitKind, type LimitKind } from './shapes/rules.js';

function present(kinds: Partial<Record<LimitKind, unknown>>): LimitKind[] {
  return limitKind.options.filter((kind) => kinds[kind]);
}

export function limitsOfRule({ limits = {}, layerDetails = {} }: RuleContent): LimitKind[] {
  const hasArea = limits.allowedArea ?? layerDetails.allowedArea;
  const clips = [limits, layerDetails].some((part) => part.spatialFilterType === 'CLIP');
  return present({
    area: hasArea && !clips,
    clip: hasArea && clips,
    filter: layerDetails.cqlFilterRead,
    writeFilter: layerDetails.cqlFilterWrite,
    attributes: layerDetails.attributes,
    styles: layerDetails.allowedStyles ?? layerDetails.defaultStyle,
    mode: limits.catalogMode ?? layerDetails.catalogMode,
  });
}

export function limitsOfDecision(decision: Decision, writes: boolean): LimitKind[] {
  return present({
    area: decision.area,
    clip: decision.clipArea,
    filter: decision.readFilter,
    writeFilter: writes && decision.writeFilter,
    attributes: decision.attributes,
    styles: decision.allowedStyles[0] ?? decision.defaultStyle,
  });
}

import type { Action } from '../../../policy/model.js';
import { isUnlimited } from '../../decision.js';
import type { OgcContext, Plan, Step } from '../../model.js';
import { Refusal } from '../../refusal.js';
import type { Expansion } from '../layers/expand.js';
import { withinAreas } from './areas.js';
import type { InfoFormat } from './formats.js';
import type { GetFeatureInfo } from './parse.js';
import { partOf, batchesOf, type InfoPart } from './parts.js';
import { queriedMapLayers, planQueriedLayers } from './queried.js';

/** With no part, the point lies outside the area. */
export interface FeatureInfoPlan extends Plan {
  readonly format: InfoFormat;
  readonly featureCount: number;
  /** Set where there is one part, and its answer needs no check. */
  readonly unlimited: boolean;
  readonly parts: readonly InfoPart[];
}

export async function planFeatureInfo(
  asked: GetFeatureInfo,
  expansions: readonly Expansion[],
  action: Action,
  context: OgcContext,
): Promise<FeatureInfoPlan> {
  const mapLayers = await queriedMapLayers(asked, expansions, action, context);
  context.access.requireService(action);
  const queried = await planQueriedLayers(asked, mapLayers, action, context);
  const unlimited = queried.every(({ decision, inGroup }) => isUnlimited(decision) && !inGroup);
  const { format } = asked;
  if (format.kind === 'unknown' && !unlimited) {
    throw new Refusal('LIMIT_UNENFORCEABLE', `The format ${format.name} is not available for this layer`, {
      ogcCode: 'InvalidFormat',
      locator: 'info_format',
    });
  }
  const { query, plannedLayers } = queried.some(({ area }) => area)
    ? withinAreas(asked, queried)
    : { query: asked, plannedLayers: queried };
  const parts: InfoPart[] = [];
  for (const batch of batchesOf(plannedLayers)) parts.push(await partOf(query, batch, unlimited, context));
  const requests = parts.map(({ request }) => request);
  return {
    requests,
    steps: stepsOf(parts, unlimited),
    format,
    featureCount: asked.featureCount,
    unlimited,
    parts,
  };
}

function stepsOf(parts: readonly InfoPart[], unlimited: boolean): Step[] {
  if (parts.length === 0) {
    return [{ kind: 'empty', summary: 'The point lies outside the area: answer with no features' }];
  }
  return [
    !unlimited && { kind: 'check', summary: 'Check the types, rows and attributes of what was found' },
    parts.some(({ shapes }) => shapes === 'cut') && { kind: 'clip', summary: 'Cut the shapes to the area' },
    parts.length > 1 && { kind: 'join', summary: `Put ${parts.length} answers together` },
  ].filter((step) => step !== false);
}

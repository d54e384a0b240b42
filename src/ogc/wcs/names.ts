import type { Layer, LayerDetail, Scope } from '../../catalog/model.js';
import type { Action, Decision } from '../../policy/model.js';
import type { OgcContext } from '../model.js';
import { Refusal } from '../refusal.js';
import { isLayer, type Lookup, resolveName } from '../resolve.js';
import { generationOf, type WcsVersion } from './version.js';

export interface Coverage {
  readonly layer: Layer;
  readonly detail: LayerDetail;
  readonly decision: Decision;
}

export const wcsPath = '/wcs';

export function wcsAction(request: string): Action {
  return { service: 'WCS', request };
}

/** A hidden coverage, an absent one and a layer that is no raster all get the same exception. */
export async function resolveCoverage(
  id: string,
  version: WcsVersion,
  lookup: Omit<Lookup<Layer>, 'accepts'>,
  context: OgcContext,
): Promise<Coverage> {
  for (const name of namesForId(id, version)) {
    const found = await resolveName(name, { ...lookup, accepts: isLayer }, context);
    if (!found) continue;
    const detail = await context.catalog.describe(found.published);
    if (detail.type === 'raster') return { layer: found.published, detail, decision: found.decision };
  }
  const generation = generationOf(version);
  if (generation === '2.0') {
    throw new Refusal('NOT_FOUND', `Could not locate coverage ${id}`, {
      ogcCode: 'NoSuchCoverage',
      locator: 'coverageId',
    });
  }
  const locator = generation === '1.0' ? 'coverage' : 'identifier';
  throw new Refusal('PARAMETER_INVALID', `Could not find coverage '${id}'`, { locator });
}

/** Every layer that an id can stand for. */
export function layersCalled(
  id: string,
  version: WcsVersion,
  { catalog }: OgcContext,
  scope: Scope,
): Layer[] {
  return namesForId(id, version).flatMap((name) => catalog.candidates(name, scope).filter(isLayer));
}

/** An id that the upstream can take for this layer only. */
export function upstreamId(layer: Layer, version: WcsVersion, context: OgcContext): string {
  if (generationOf(version) !== '2.0') return layer.qualifiedName;
  const id = `${layer.workspace}__${layer.name}`;
  const isSole = layersCalled(id, version, context, {}).every((other) => other === layer);
  return isSole ? id : layer.qualifiedName;
}

/** WCS 2.0 writes `__` for the colon, and names may hold `__` themselves. */
function namesForId(id: string, version: WcsVersion): string[] {
  if (generationOf(version) !== '2.0' || id.includes(':') || id.length > 1000) return [id];
  const splits = [...id.matchAll(/_(?=_)/g)].map(
    ({ index }) => `${id.slice(0, index)}:${id.slice(index + 2)}`,
  );
  return [...splits, id];
}

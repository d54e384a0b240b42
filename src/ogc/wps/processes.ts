import { limits } from '../../limits.js';
import { hasAdministratorRole } from '../../policy/subject.js';
import type { OgcContext } from '../model.js';
import { Refusal } from '../refusal.js';
import { wpsAction } from './model.js';

/** These write to the catalog or to the server's disk, or draw layers that their inputs name in their own syntax. */
const forAdministrators = /^gs:(Import|StoreCoverage|GeorectifyCoverage|DownloadMap|DownloadAnimation)$/i;

/** The libraries whose processes work on their inputs alone. */
const selfContained = /^(geo|JTS|vec|ras|gt):/i;

export function isAdministrator({ access }: OgcContext): boolean {
  return hasAdministratorRole(access.caller.roles);
}

export function isReserved(process: string, context: OgcContext): boolean {
  return forAdministrators.test(process) && !isAdministrator(context);
}

/** Whether the process looks up the value of this input in the catalog. */
export function namesLayer(process: string, input: string): boolean {
  if (selfContained.test(process)) return false;
  if (/^gs:(GetFullCoverage|GetCoveragesValue)$/i.test(process) && input === 'name') return true;
  return /^(layers?|(layer|coverage|type|featureType)_?(name|id)s?)$/i.test(input);
}

/** Whether a rule that names no layer allows the process. */
export async function isAllowedAlone(process: string, { access }: OgcContext): Promise<boolean> {
  return (await access.decideAction(wpsAction('Execute', process))).readable;
}

/** Whether the caller can run the process on anything. Only so many layers are tried, as there are hundreds of processes. */
export async function isOffered(process: string, context: OgcContext): Promise<boolean> {
  if (isReserved(process, context)) return false;
  if (await isAllowedAlone(process, context)) return true;
  let tried = 0;
  for (const layer of context.catalog.layers.values()) {
    if ((await context.access.decide(wpsAction('Execute', process), layer)).readable) return true;
    if (++tried >= limits.layers) break;
  }
  return false;
}

/** For a forbidden process as for one that does not exist. */
export function noSuchProcess(process: string): Refusal {
  return new Refusal('PARAMETER_INVALID', `No such process: ${process}`, { locator: 'identifier' });
}

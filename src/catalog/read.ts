import type { Logger } from 'pino';
import type { Send } from '../upstream/model.js';
import type { Reading } from './listing.js';
import { readOverOgc } from './ogc/reading.js';
import { RestRefused } from './rest/client.js';
import { readOverRest } from './rest/reading.js';

export interface Connection {
  /** Sends no credentials. */
  readonly send: Send;
  /** Sends the upstream account's credentials; `undefined` while there is no account. */
  readonly sendAsService?: () => Send | undefined;
  readonly log: Logger;
}

/** Over REST where the account may, else over the OGC services. */
export async function readCatalog(
  { send, sendAsService, log }: Connection,
  previous?: Reading,
): Promise<Reading> {
  const unlisted = [...(previous?.unlisted?.names ?? [])];
  const asService = sendAsService?.();
  if (!asService) return readOverOgc(send, log, unlisted);
  try {
    return await readOverRest(asService, async (groups) => {
      log.warn({ groups }, 'The REST API fails on some layer groups, which are read from the OGC services');
      const { listing } = await readOverOgc(asService, log, groups);
      return listing.groups.filter(({ name }) => groups.includes(name));
    });
  } catch (error) {
    if (!(error instanceof RestRefused)) throw error;
    if (error.answered === 404) {
      // Told only afterwards: at a wrong URL there is nothing else either, and the account is not to blame.
      const reading = await readOverOgc(asService, log, unlisted);
      log.warn(`${error.message}, so the catalog is read from the OGC services`);
      return reading;
    }
    const isWrongLogin = error.answered === 401;
    const advice = isWrongLogin
      ? 'Check the upstream user and password'
      : 'The upstream user must be an administrator';
    log.warn(`${error.message}, so the catalog is read from the OGC services. ${advice}`);
    return readOverOgc(isWrongLogin ? send : asService, log, unlisted);
  }
}

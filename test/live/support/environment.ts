import { basicAuthorization } from '../../../src/util/basic-auth.js';
import { Rest } from './dataset/rest.js';

const { GEOSERVER_USER = 'admin', GEOSERVER_PASSWORD = 'geoserver' } = process.env;

export const account = { user: GEOSERVER_USER, password: GEOSERVER_PASSWORD };

export const basic = basicAuthorization;

export const accountAuthorization = basic(account.user, account.password);

/** The real GeoServer; `undefined` when replaying. The global set-up sets it when it starts one. */
export const realUrl = () => process.env.GEOSERVER_URL?.replace(/\/$/, '') || undefined;

export function realRest(): Rest {
  const url = realUrl();
  if (!url) throw new Error('There is no GeoServer in a replay: mark the test with liveTest');
  return new Rest(url, accountAuthorization);
}

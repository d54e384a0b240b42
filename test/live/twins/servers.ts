import { startPostgres } from '../../support/servers.js';
import { call } from '../support/call.js';
import { Rest } from '../support/dataset/rest.js';
import { startGeoServer } from '../support/distribution.js';
import { accountAuthorization } from '../support/environment.js';
import { worlds } from './worlds/ground.js';
import { levelUpdateSequences, publishWorld } from './worlds/publish.js';
import { Tables } from './worlds/tables.js';

const pairIn = (variable: string) =>
  process.env[variable]?.split(',').map((url) => url.trim().replace(/\/$/, ''));

/** Whether two running GeoServers are named. Without them, the tests of this folder replay. */
export const hasRunningTwins = () => pairIn('TWIN_GEOSERVER_URLS') !== undefined;

/** Two GeoServers and two databases, each pair with a world in it: those that the environment names, else new ones. */
export async function startWorlds() {
  const started: { stop(): Promise<void> }[] = [];
  const kept = <T extends (typeof started)[number]>(server: T) => (started.push(server), server);
  async function stop(): Promise<void> {
    for (const server of started.splice(0).reverse()) await server.stop();
  }

  async function newGeoServers(): Promise<string[]> {
    const { GEOSERVER_HOME: home } = process.env;
    if (!home) {
      throw new Error(
        'The twin worlds need GEOSERVER_HOME or TWIN_GEOSERVER_URLS: see docs/contributing/twin-worlds.md',
      );
    }
    return Promise.all(worlds.map(async () => kept(await startGeoServer(home)).url));
  }

  async function newDatabases(): Promise<string[]> {
    const postgres = kept(await startPostgres());
    return [await postgres.createDatabase(), await postgres.createDatabase()];
  }

  try {
    if (hasRunningTwins() && !pairIn('TWIN_POSTGIS_URLS')) {
      throw new Error('TWIN_GEOSERVER_URLS needs TWIN_POSTGIS_URLS');
    }
    const upstreams = pairIn('TWIN_GEOSERVER_URLS') ?? (await newGeoServers());
    const databases = pairIn('TWIN_POSTGIS_URLS') ?? (await newDatabases());
    const tables = worlds.map((world) => kept(new Tables(databases[world], world)));
    const rests = upstreams.map((url) => new Rest(url, accountAuthorization));
    await Promise.all(
      worlds.map(async (world) => {
        await tables[world].create();
        await publishWorld(rests[world], databases[world], world);
      }),
    );
    await levelUpdateSequences(rests);
    const wps = await call(upstreams[0], '/ows', { params: { service: 'WPS', request: 'GetCapabilities' } });
    return { upstreams, databases, tables, hasWps: wps.text.includes('ProcessOfferings'), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

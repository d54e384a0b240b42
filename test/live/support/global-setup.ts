import { startPostgres } from '../../support/servers.js';
import { publishDataset, publishedPostgis } from './dataset/publish.js';
import { startGeoServer } from './distribution.js';
import { realRest, realUrl } from './environment.js';

/** Makes a GeoServer with the dataset ready, where the environment names one. Returns the teardown. */
export default async function setUp(): Promise<() => Promise<void>> {
  const started: { stop(): Promise<void> }[] = [];
  async function tearDown(): Promise<void> {
    for (const server of started.reverse()) await server.stop();
  }

  try {
    const { GEOSERVER_HOME: home } = process.env;
    let postgis = process.env.POSTGIS_URL;
    if (home && !realUrl()) {
      const geoserver = await startGeoServer(home);
      started.push(geoserver);
      process.env.GEOSERVER_URL = geoserver.url;
      if (!postgis) {
        const database = await startPostgres();
        started.push(database);
        postgis = database.url;
      }
    }
    if (!realUrl()) return tearDown;
    postgis ||= await publishedPostgis(realRest());
    if (!postgis) {
      throw new Error('Set POSTGIS_URL to a database that both the tests and GeoServer can reach');
    }
    await publishDataset(realRest(), postgis);
    return tearDown;
  } catch (error) {
    await tearDown();
    throw error;
  }
}

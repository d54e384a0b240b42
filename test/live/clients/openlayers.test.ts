import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../support/servers.js';
import { stubServer } from '../../support/stub-server.js';
import { basic, liveTest, password } from '../support/index.js';
import { beside, columnsSeen, spotsIn, spotsSeen, useClients } from './support.js';

const allowedPort = await freePort();
const { live, pathOf, keyOf } = useClients(import.meta.url, {
  FENCELINE_CORS_ORIGINS: `http://127.0.0.1:${allowedPort}`,
});
const browserTest = (name: string, body) => liveTest(`OpenLayers ${name}`, body, { needs: ['chromium'] });

/** Serves the page from an origin of its own, and opens it. */
async function openPage(port: number) {
  const site = await stubServer(({ url }, response) => {
    const file = url.endsWith('ol.js') ? '../../../node_modules/ol/dist/ol.js' : 'openlayers.html';
    response.end(readFileSync(beside(file)));
  }, port);
  const browser = await chromium.launch({
    executablePath: '/usr/bin/chromium',
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-first-run',
    ],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 500, height: 500 } });
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return {
    errors,
    async show(kind: string, login: object) {
      await page.goto(site.url);
      const clicks = await page.evaluate(`show(${JSON.stringify({ base: live.url, kind, ...login })})`);
      const path = pathOf(`OpenLayers ${kind} ${Object.keys(login)}.png`);
      const picture = await page.locator('#map').screenshot({ path, omitBackground: true });
      return { clicks, spots: await spotsIn(picture, 'EPSG:3857') };
    },
  };
}

const logins = [
  { user: 'intersect', by: 'a key in the URL', of: async (user: string) => ({ authkey: await keyOf(user) }) },
  { user: 'clip', by: 'a header', of: async (user: string) => ({ authorization: basic(user, password) }) },
];

for (const { user, by, of } of logins) {
  browserTest(`draws and identifies from another origin under ${user}, logged in by ${by}`, async () => {
    const [{ show, errors }, login] = [await openPage(allowedPort), await of(user)];
    const clicks = [[['parcels.1', ...columnsSeen]], []];
    for (const [kind, expected] of Object.entries({
      WMS: { clicks, spots: spotsSeen.map },
      'tiled WMS': { clicks, spots: spotsSeen.map },
      WMTS: { clicks: [], spots: spotsSeen.map },
      'WFS as GeoJSON': { clicks, spots: spotsSeen[user] },
      'WFS as GML': { clicks, spots: spotsSeen[user] },
    })) {
      expect.soft(await show(kind, login), kind).toEqual(expected);
    }
    expect(errors).toEqual([]);
  });
}

browserTest('cannot read features from an origin that is not listed', async () => {
  const { show, errors } = await openPage(0);
  await expect(show('WFS as GeoJSON', { authkey: await keyOf('clip') })).rejects.toThrow('Failed to fetch');
  expect(errors[0]).toContain('CORS');
});

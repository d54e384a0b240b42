import { expect, test } from 'vitest';
import { startDemo } from '../../src/cli/demo.js';
import { loadConfig } from '../../src/config/load.js';
import { inBrowser, button, choose, eventually, field, inkOf, open, page, sees } from './page.js';
import { useSite } from './support.js';

inBrowser('the maps of the console', () => {
  const site = useSite();

  test('limits a group to a drawn area, and its user gets a map that is cut there', async () => {
    await site.store.write('test', async (tx) => {
      await tx.groups.insert({ name: 'WEST' });
      await tx.users.insert({ name: 'wendy', groups: [{ name: 'WEST' }] });
    });
    await open(site, 'rules');
    await page.getByRole('link', { name: 'New rule' }).click();
    await choose('Group', 'WEST');
    const drawn = page.waitForResponse(
      (response) => response.request().postData()?.includes('parcels') && response.url().endsWith('view-as'),
    );
    await choose('Layer', 'island:parcels');
    await drawn;
    await button('Draw').click();
    const map = page.getByRole('application');
    const { width, height } = await map.boundingBox();
    for (const [x, y] of [
      [0.1, 0.2],
      [0.5, 0.2],
      [0.5, 0.8],
      [0.1, 0.8],
      [0.1, 0.2],
    ]) {
      await map.click({ position: { x: x * width, y: y * height } });
    }
    await sees('Drag an edge');
    await button('Save and view').click();
    await page.getByRole('region', { name: 'Member of WEST' }).waitFor();
    expect(site.rules()[0]).toMatchObject({
      roleName: 'WEST',
      layer: 'parcels',
      layerDetails: { allowedArea: expect.stringContaining('MULTIPOLYGON') },
    });

    await choose('Add a caller', 'planner');
    await choose('Add a caller', 'wendy');
    await eventually(() => inkOf('planner')).toEqual({ west: true, east: true });
    await eventually(() => inkOf('wendy')).toEqual({ west: true, east: false });
    await page.getByRole('link', { name: 'Rule 16' }).waitFor();
  });

  test("shows a caller's own layer list and feature info", async () => {
    await open(site, `view-as?layer=island:parcels&as=${encodeURIComponent('{"user":"farmer"}')}`);
    await page.getByRole('radio', { name: 'Layer list' }).check();
    await sees('island:wells');
    expect(await page.getByRole('complementary', { name: 'Details' }).innerText()).not.toContain('cables');
    const canvas = page.locator('.viewed-layer canvas');
    await eventually(() => inkOf('farmer')).toEqual({ west: true, east: true });
    const position = await canvas.evaluate((canvas) => {
      const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const isInside = (at) =>
        [-4, 4, -4 * width, 4 * width].every((by) => data[(at + by) * 4 + 3] === data[at * 4 + 3]);
      let at = 0;
      while (!(data[at * 4 + 3] > 128 && isInside(at))) at++;
      return { x: at % width, y: Math.floor(at / width) };
    });
    await page.getByRole('application').click({ position });
    await eventually(async () => [...new Set(await page.getByRole('term').allInnerTexts())]).toEqual([
      'landuse',
    ]);
  });

  test('takes an area from pasted text, a UTF-16 file and a feature, and counts a filter', async () => {
    await open(site, 'rules/new?role=TAXES&workspace=island&layer=towns');
    await field('Read filter').fill('label = = 1');
    await sees('Line 1, column 9');
    await field('Read filter').fill("label = 'Northwick'");
    await sees('Matches 1 of 5 features');

    await button('Paste').click();
    await field('WKT or GeoJSON').fill('POINT (1 2)');
    await button('Use this area').click();
    await sees('holds no polygon');
    await field('WKT or GeoJSON').fill('POLYGON ((13 39, 14 39, 14 40, 13 39))');
    await button('Use this area').click();
    await sees('Drag an edge');

    const text = JSON.stringify({
      type: 'Polygon',
      coordinates: [
        [
          [13, 39],
          [13.125, 39],
          [13, 39.125],
          [13, 39],
        ],
      ],
    });
    const converted = page.waitForResponse((response) =>
      response.request().postData()?.includes('13.125 39'),
    );
    await page.locator('input[type=file]').setInputFiles({
      name: 'a.geojson',
      mimeType: 'text/plain',
      buffer: Buffer.from(`\uFEFF${text}`, 'utf16le'),
    });
    await converted;
    await button('Pick a feature').click();
    await choose('From the layer', 'island:districts');
    await choose('Feature', 'North');
    await sees('was added to the area');
    await button('Save').click();
    await sees('16 rules');
    const { allowedArea } = site.rules()[0].layerDetails;
    expect([
      allowedArea.split(')), ((').length,
      allowedArea.includes('13.125 39'),
      allowedArea.includes('14 40'),
    ]).toEqual([2, true, false]);
  });

  test("the demo's link leads straight to the sample users, side by side", async () => {
    const demo = await startDemo(loadConfig({ env: { FENCELINE_PORT: '0', FENCELINE_ADMIN_PORT: '0' } }));
    try {
      await page.goto(/console +(\S+)/.exec(demo.welcome)[1]);
      for (const user of ['planner', 'surveyor', 'ranger', 'farmer']) {
        await eventually(() => inkOf(user)).toEqual({ west: true, east: true });
      }
      expect(page.url()).not.toContain('password');
    } finally {
      await page.goto('about:blank');
      await demo.close();
    }
  });
});

import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { startDemo } from '../../src/cli/demo.js';
import { loadConfig } from '../../src/config/load.js';
import { chromiumPath, launchBrowser } from './browser.js';
import { mapUrl, password, startSite, useSite } from './support.js';

const skipped = !chromiumPath && process.env.CI !== 'true';
if (skipped)
  console.warn('SKIPPED: the console is not tested in a browser, since there is no chromium on PATH');

describe.skipIf(skipped)('the console in a browser', () => {
  const site = useSite();
  const patience = { timeout: 60_000 };
  let browser, page, complaints;

  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());
  beforeEach(async () => {
    page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
    page.setDefaultTimeout(patience.timeout);
    complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on(
      'console',
      (message) => /Content.Security.Policy/i.test(message.text()) && complaints.push(message.text()),
    );
    page.on(
      'request',
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || complaints.push(request.url()),
    );
  });
  afterEach(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });

  const button = (name) => page.getByRole('button', { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true }).and(page.locator('input, textarea'));
  const sees = (text) => page.getByText(text).first().waitFor();
  const eventually = (read) => expect.poll(read, patience);

  async function logIn(secret = password) {
    await field('User name').fill('admin');
    await field('Password').fill(secret);
    await page.keyboard.press('Enter');
  }

  async function open(path, at = site) {
    await page.goto(`${at.adminUrl}/console/#/${path}`);
    await logIn();
    await button('Log out').waitFor();
  }

  async function choose(label, name) {
    await field(label).fill(name);
    await page.getByRole('option', { name }).first().click();
  }

  /** How many pixels of a caller's map are drawn, west and east of a line a little past its middle. */
  function inkOf(caller) {
    return page
      .getByRole('region', { name: caller })
      .locator('.viewed-layer canvas')
      .evaluate((canvas) => {
        const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const ink = { west: 0, east: 0 };
        for (let at = 0; at < data.length / 4; at++)
          if (data[at * 4 + 3]) ink[at % width < width * 0.52 ? 'west' : 'east']++;
        return { west: ink.west > 100, east: ink.east > 0 };
      });
  }

  test('logs in, stays logged in, and logs out', async () => {
    await page.goto(site.adminUrl);
    await logIn('wrong');
    await page.getByRole('alert').waitFor();
    await logIn();
    await sees('15 rules');
    expect(await page.context().cookies()).toMatchObject([
      { path: '/api', httpOnly: true, sameSite: 'Strict' },
    ]);
    await page.reload();
    await button('Log out').click();
    await field('Password').waitFor();
    expect(await page.context().cookies()).toEqual([]);
  });

  test('limits a group to a drawn area, and its user gets a map that is cut there', async () => {
    await site.store.write('test', async (tx) => {
      await tx.groups.insert({ name: 'WEST' });
      await tx.users.insert({ name: 'wendy', groups: [{ name: 'WEST' }] });
    });
    await open('rules');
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
    ])
      await map.click({ position: { x: x * width, y: y * height } });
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
    await open(`view-as?layer=island:parcels&as=${encodeURIComponent('{"user":"farmer"}')}`);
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
    await open('rules/new?role=TAXES&workspace=island&layer=towns');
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
    await page
      .locator('input[type=file]')
      .setInputFiles({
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

  test('reorders by keyboard and by drag, filters, duplicates and deletes', async () => {
    await open('rules');
    await sees('15 rules');
    await page.getByRole('grid').focus();
    for (const key of ['ArrowDown', 'Shift+ArrowDown', 'Shift+ArrowDown']) await page.keyboard.press(key);
    await eventually(() => site.order().slice(0, 5)).toEqual([1, 3, 4, 2, 5]);
    await eventually(() => page.getByRole('row', { selected: true }).innerText()).toContain('#2');

    await page
      .getByRole('row', { name: /#5\b/ })
      .getByTitle('Drag to reorder')
      .dragTo(page.getByRole('row', { name: /#3\b/ }), { targetPosition: { x: 20, y: 5 } });
    await eventually(() => site.order().slice(0, 5)).toEqual([1, 5, 3, 4, 2]);

    await page.getByRole('searchbox').fill('reserve limit wells');
    await sees('1 of 15 rules');
    await page.getByRole('link', { name: 'Duplicate rule 5' }).click();
    await sees('A LIMIT grants nothing by itself');
    await button('Save').click();
    await sees('2 of 16 rules');
    await button('Delete rule 5').click();
    await button('Delete').click();
    await eventually(() => site.order().slice(0, 3)).toEqual([1, 16, 3]);
  });

  test('draws only the rows in sight, and marks findings', async () => {
    await site.store.write('test', async (tx) => {
      for (let n = 0; n < 2000; n++)
        await tx.rules.insert({ access: 'DENY', userName: `u${n}` }, { kind: 'offsetFromBottom', value: 0 });
      await tx.rules.insert({ access: 'LIMIT', userName: 'last' }, { kind: 'offsetFromBottom', value: 0 });
    });
    await open('rules');
    await sees('2,016 rules');
    await page.getByRole('grid').press('End');
    await page.getByRole('row', { name: /user last.*LIMIT with no ALLOW/ }).waitFor();
    expect(await page.getByRole('row').count()).toBeLessThan(50);
    await button('2 rules with findings').click();
    await sees('2 of 2,016 rules');
  });

  test('restores a backup', async () => {
    await open('backup');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button('Download a backup').click(),
    ]);
    const buffer = readFileSync(await download.path());
    const before = site.rules().map(({ id, ...rule }) => rule);
    await site.store.write('test', (tx) => tx.cleanup());
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'backup.xml', mimeType: 'text/xml', buffer });
    await button('Restore').click();
    await sees('Restored. The store now holds 15 rules');
    expect(site.rules()).toMatchObject(before);
  });

  test("says so before it overwrites somebody's newer edit, and keeps what was typed", async () => {
    await open('rules/1');
    await field('Address range').fill('10.0.0.0/99');
    await button('Save').click();
    await sees('is not a CIDR block');
    await field('Address range').fill('10.0.0.0/8');
    await site.store.write('bea', (tx) => tx.rules.update(1, { access: 'DENY', roleName: 'PLANNING' }));
    await button('Save').click();
    await sees('The last edit is by bea');
    expect([site.rules()[0].access, await field('Address range').inputValue()]).toEqual([
      'DENY',
      '10.0.0.0/8',
    ]);
    await button('Overwrite with mine').click();
    await eventually(() => site.rules()[0]).toMatchObject({ access: 'ALLOW', addressRange: '10.0.0.0/8' });
  });

  test('finishes a save after the session has ended and begun again', async () => {
    await open('rules/1');
    await field('Address range').fill('10.0.0.0/8');
    await page.context().clearCookies();
    // The status poll may have opened the login dialog over the button already.
    await button('Save').dispatchEvent('click');
    await sees('Your session has ended');
    await logIn();
    await eventually(() => site.rules()[0].addressRange).toBe('10.0.0.0/8');
  });

  test('shows names and filters as text on every page', async () => {
    const name = '<img src=x onerror=alert(1)>';
    await site.store.write(name, async (tx) => {
      await tx.groups.insert({ name });
      await tx.users.insert({ name, groups: [{ name }] });
      await tx.instances.insert({ name });
      await tx.keys.issue({ purpose: 'authkey', userName: name, roles: [] });
      await tx.adminRules.insert({ access: 'ADMIN', roleName: name }, { kind: 'offsetFromTop', value: 0 });
      const layerDetails = { cqlFilterRead: `owner = '${name}'` };
      await tx.rules.insert(
        { access: 'ALLOW', roleName: name, layer: 'parcels', layerDetails },
        { kind: 'offsetFromTop', value: 0 },
      );
    });
    await open('health');
    const viewAs = `view-as?layer=island:parcels&as=${encodeURIComponent(JSON.stringify({ user: name }))}`;
    const titles = {
      rules: 'Rules',
      'rules/16': 'Rule 16',
      [viewAs]: 'View as',
      matrix: 'Who sees what',
      'admin-rules': 'Admin rules',
      users: 'Users',
      groups: 'Groups',
      keys: 'Keys',
      instances: 'Instances',
      history: 'History',
    };
    for (const [path, title] of Object.entries(titles)) {
      await page.goto(`${site.adminUrl}/console/#/${path}`);
      await page.getByRole('heading', { name: title, exact: true, level: 1 }).waitFor();
      await sees(name);
      expect(await page.locator('main img').count()).toBe(0);
    }
  });

  test('adds a user to a group, issues a key, and edits the ACL', async () => {
    await open('users');
    await button('New user').click();
    await field('Name').fill('nina');
    await choose('Groups', 'SURVEY');
    await button('Save').click();
    await page.getByRole('row', { name: /nina.*SURVEY/ }).waitFor();

    await page.getByRole('link', { name: 'Keys' }).click();
    await button('New key').click();
    await choose('User', 'nina');
    await button('Issue').click();
    const authkey = await field('Key').inputValue();
    const map = await fetch(`${site.proxyUrl}/geoserver${mapUrl('island:parcels', { authkey })}`);
    expect(map.headers.get('content-type')).toBe('image/png');
    await button('Done').click();

    await page.getByRole('link', { name: 'GeoServer ACL' }).click();
    await page.getByRole('radio', { name: /^Mixed/ }).check();
    await field('Layers rule 2: roles').fill('SURVEY');
    await button('Save').click();
    await eventually(() => site.store.snapshot.policy.acl).toMatchObject({
      catalogMode: 'MIXED',
      layers: [{ roles: '*' }, { roles: 'SURVEY' }],
    });
  });

  test('warns of report-only mode, and explains a denial in one click', async () => {
    const lax = await startSite(site.upstream, { FENCELINE_REPORT_ONLY: 'on' });
    try {
      await (await fetch(`${lax.proxyUrl}/geoserver${mapUrl('island:cables')}`)).arrayBuffer();
      await open('denials', lax);
      await sees('no rule is enforced');
      await button('Explain').click();
      await page.getByRole('dialog').getByText('No rule allows it').waitFor();
    } finally {
      await page.goto('about:blank');
      await lax.close();
    }
  });

  test("the demo's link leads straight to the sample users, side by side", async () => {
    const demo = await startDemo(loadConfig({ env: { FENCELINE_PORT: '0', FENCELINE_ADMIN_PORT: '0' } }));
    try {
      await page.goto(/console +(\S+)/.exec(demo.welcome)[1]);
      for (const user of ['planner', 'surveyor', 'ranger', 'farmer'])
        await eventually(() => inkOf(user)).toEqual({ west: true, east: true });
      expect(page.url()).not.toContain('password');
    } finally {
      await page.goto('about:blank');
      await demo.close();
    }
  });
});

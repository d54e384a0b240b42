import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inBrowser, button, choose, eventually, field, logIn, open, page, sees } from './page.js';
import { mapUrl, startSite, useSite } from './support.js';

inBrowser('the pages of the console', () => {
  const site = useSite();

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

  test('reorders by keyboard and by drag, filters, duplicates and deletes', async () => {
    await open(site, 'rules');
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
      for (let n = 0; n < 2000; n++) {
        await tx.rules.insert({ access: 'DENY', userName: `u${n}` }, { kind: 'offsetFromBottom', value: 0 });
      }
      await tx.rules.insert({ access: 'LIMIT', userName: 'last' }, { kind: 'offsetFromBottom', value: 0 });
    });
    await open(site, 'rules');
    await sees('2,016 rules');
    await page.getByRole('grid').press('End');
    await page.getByRole('row', { name: /user last.*LIMIT with no ALLOW/ }).waitFor();
    expect(await page.getByRole('row').count()).toBeLessThan(50);
    await button('2 rules with findings').click();
    await sees('2 of 2,016 rules');
  });

  test('restores a backup', async () => {
    await open(site, 'backup');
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
    await open(site, 'rules/1');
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
    await open(site, 'rules/1');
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
    await open(site, 'health');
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
    await open(site, 'users');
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
      await open(lax, 'denials');
      await sees('no rule is enforced');
      await button('Explain').click();
      await page.getByRole('dialog').getByText('No rule allows it').waitFor();
    } finally {
      await page.goto('about:blank');
      await lax.close();
    }
  });
});

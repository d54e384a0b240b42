import { afterAll, afterEach, beforeAll, beforeEach, describe, expect } from 'vitest';
import { chromiumPath, launchBrowser } from './browser.js';
import { password } from './support.js';

const patience = { timeout: 60_000 };

/** The page of the test that is running. */
export let page;

/** Each test gets a page, which must not throw, break its security policy or reach beyond this machine. */
export function inBrowser(title, addTests) {
  const skipped = !chromiumPath && process.env.CI !== 'true';
  if (skipped) console.warn(`SKIPPED: ${title}, since there is no chromium on PATH`);
  describe.skipIf(skipped)(title, { timeout: 5 * patience.timeout }, () => {
    usePage();
    addTests();
  });
}

function usePage() {
  let browser, complaints;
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
}

export const button = (name) => page.getByRole('button', { name, exact: true });
export const field = (name) => page.getByLabel(name, { exact: true }).and(page.locator('input, textarea'));
export const sees = (text) => page.getByText(text).first().waitFor();
export const eventually = (read) => expect.poll(read, patience);

export async function logIn(secret = password) {
  await field('User name').fill('admin');
  await field('Password').fill(secret);
  await page.keyboard.press('Enter');
}

export async function open(site, path) {
  await page.goto(`${site.adminUrl}/console/#/${path}`);
  await logIn();
  await button('Log out').waitFor();
}

export async function choose(label, name) {
  await field(label).fill(name);
  await page.getByRole('option', { name }).first().click();
}

/** Whether a caller's map shows anything west and east of a line a little past its middle. */
export function inkOf(caller) {
  return page
    .getByRole('region', { name: caller })
    .locator('.viewed-layer canvas')
    .evaluate((canvas) => {
      const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const ink = { west: 0, east: 0 };
      for (let at = 0; at < data.length / 4; at++) {
        if (data[at * 4 + 3]) ink[at % width < width * 0.52 ? 'west' : 'east']++;
      }
      return { west: ink.west > 100, east: ink.east > 0 };
    });
}

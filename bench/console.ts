import { chromiumPath, launchBrowser } from '../test/console/browser.js';
import { password } from '../test/support/fenceline-process.js';
import { figure, median, quantile, report, skip, timed } from './support/measure.js';
import { otherRules } from './support/workload.js';

/** The console in Chromium, with few rules and with many. */
export async function consolePages(rig) {
  if (!chromiumPath) return skip('the console, since chromium is not on PATH');
  const upstream = await rig.server('upstream', 5000);
  const browser = await launchBrowser();
  rig.keep({ stop: () => browser.close() });
  for (const count of [1000, 100_000]) {
    const fenceline = await rig.fenceline(upstream.url);
    await fenceline.addRules(otherRules(count));
    const page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
    await page.request.post(`${fenceline.adminUrl}/api/session`, { data: { user: 'admin', password } });
    await measure(page, `${fenceline.adminUrl}/console/`, count);
    await page.close();
    await fenceline.stop();
  }
}

async function measure(page, url, count) {
  const shown = (selector) => page.waitForFunction((css) => document.querySelector(css), selector);
  const step = async (what, act, selector) =>
    report(what, `${figure(await timed(() => act().then(() => shown(selector))))} ms`);
  const rule = (id) => `a[href="#/rules/${id}"]`;

  await step(`${figure(count)} rules: the table opens in`, () => page.goto(url), rule(1));
  const frames = await page.evaluate(`(${scroll})()`);
  report(
    '  a frame while scrolling',
    `median ${figure(median(frames))} ms, p95 ${figure(quantile(frames, 0.95))} ms`,
  );
  const grid = await page.$('[role=grid]');
  await step('  jump to the end', () => grid.press('End'), rule(count));
  await step('  move the last rule to the top', () => grid.press('Shift+Home'), `#rule-row-0 ${rule(count)}`);
  await step('  filter, with its 200 ms pause', () => page.fill('[type=search]', 'nothing'), '.empty');
  await step('  the matrix of 5,000 layers opens in', () => page.goto(`${url}#/matrix`), '.matrix');
}

/** Runs in the page: two rows a frame, for 300 frames. */
async function scroll() {
  const list = document.querySelector('.rule-scroller');
  const frames = [];
  for (let last = await new Promise(requestAnimationFrame); frames.length < 300;) {
    list.scrollTop += 104;
    const now = await new Promise(requestAnimationFrame);
    frames.push(now - last);
    last = now;
  }
  return frames;
}

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { settingKeys, variableOf } from '../../src/config/settings.js';
import { isAllowedFunction } from '../../src/filter/functions.js';
import { limits } from '../../src/limits.js';

const read = (path) => readFileSync(path, 'utf8');
const pages = readdirSync('docs', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test('the table of size caps gives each cap its value', () => {
  const rows = [...read('docs/reference/configuration.md').matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)];
  expect(
    Object.fromEntries(rows.map(([, name, value]) => [name, Number(value.replaceAll(',', ''))])),
  ).toEqual(limits);
});

test('the table of functions lists allowed ones only', () => {
  const [table] = /^\| Kind \| Functions \|.*(\n\|.*)+/m.exec(read('docs/reference/filters-and-areas.md'));
  expect(table.match(/(?<=`)\w+(?=`)/g).filter((name) => !isAllowedFunction(name))).toEqual([]);
});

test('every setting is documented', () => {
  const text = read('docs/reference/configuration.md');
  expect(
    settingKeys.filter((key) => !text.includes(`\`${key}\``) && !text.includes(variableOf(key))),
  ).toEqual([]);
});

test('the example configuration loads, and its comments name real settings', () => {
  const file = 'config/fenceline.example.yaml';
  expect(loadConfig({ file }).upstream).toHaveLength(1);
  const commented = [...read(file).matchAll(/^# ([a-z]\w+): /gm)].map(([, key]) => key);
  expect(settingKeys).toEqual(expect.arrayContaining(commented));
});

test('the README lists every page', () => {
  expect(pages.filter((page) => !read('README.md').includes(`(${page}`))).toEqual([]);
});

/** As GitHub makes them of the headings. */
const anchorsIn = (path) =>
  [
    ...read(path)
      .replace(/^```.*?^```/gms, '')
      .matchAll(/^#+ (.*)/gm),
  ].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('no two headings in %s share an anchor', (page) => {
  expect(anchorsIn(page).filter((anchor, at, all) => all.indexOf(anchor) < at)).toEqual([]);
});

test.each(['README.md', ...pages])('the links in %s lead somewhere', (page) => {
  const isBroken = ([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor !== undefined && !anchorsIn(path).includes(anchor));
  };
  expect(
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)]
      .filter(isBroken)
      .map(([link]) => link),
  ).toEqual([]);
});

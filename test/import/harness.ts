import { importBundles } from '../../src/import/apply.js';
import { readBytes } from '../../src/import/file.js';
import { changeLines } from '../../src/import/report.js';

export async function importText(store, name, content, options?) {
  const report = await importBundles(store, await readBytes(Buffer.from(content), name), options);
  return { lines: changeLines(report), warnings: report.warnings };
}

export const contentsOf = (rules) => [...rules].map(({ id, ...content }) => content);

import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import ts from 'typescript';

const importsByFile = new Map();

function fileOf(importer, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = resolve(dirname(importer), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
}

function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const target = fileOf(file, fileName);
    return target ? [{ target, pos }] : [];
  });
}

/** The files by which `file` leads to `goal`, if it does. */
function wayTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  if (!importsByFile.has(file)) importsByFile.set(file, importsIn(file, readFileSync(file, 'utf8')));
  for (const { target } of importsByFile.get(file)) {
    const rest = wayTo(goal, target, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/** An ESLint rule. The published ones pass over imports of types, which tangle two files for a reader just as much. */
export const noImportCycles = {
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const imports = importsIn(filename, sourceCode.text);
      importsByFile.set(filename, imports);
      const seen = new Set();
      for (const { target, pos } of imports) {
        const way = wayTo(filename, target, seen);
        if (!way) continue;
        const message = `Import cycle: ${[filename, ...way].map((file) => basename(file)).join(' → ')}`;
        context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};

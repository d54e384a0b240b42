import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

/** A folder of src/ may import code only from the rows above its own. */
const layers = [
  ['text', 'util'],
  ['xml', 'config', 'upstream'],
  ['geometry'],
  ['gml'],
  ['filter'],
  ['policy'],
  ['cache', 'catalog', 'store', 'telemetry'],
  ['documents', 'identity', 'ogc'],
  ['proxy'],
  ['diagnosis', 'demo'],
  ['admin', 'import'],
  ['cli'],
];

const pureFolders = ['policy', 'filter'];
const noInputOrOutput = {
  regex:
    '^(node:(?!crypto$)|(undici|fastify|pg|libsql|kysely|keyv|pino|sharp)$|(\\.\\./)+(config/|upstream/|util/pace))',
  message: 'This folder is pure: pass in what it needs.',
};

/** A subfolder may be named like a folder of src/, so the pattern has to know how deep the file lies. */
function importRules(folder, forbidden) {
  return [1, 2, 3, 4, 5].map((depth) => {
    const upwards = {
      regex: `^(\\.\\./){${depth}}(${forbidden.join('|')})/`,
      message: 'Imports flow one way: see docs/contributing/architecture.md.',
      allowTypeImports: true,
    };
    const patterns = pureFolders.includes(folder) ? [upwards, noInputOrOutput] : [upwards];
    return {
      files: [`src/${folder}/${'*/'.repeat(depth - 1)}*.{ts,tsx}`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
    };
  });
}

/** The services in src/ogc/, each with those that it is built on. */
const services = { wms: [], wfs: [], wcs: [], tiles: ['wms'], features: ['wfs'], wps: ['wfs', 'wcs'] };

function serviceRules(files, allowed = []) {
  const others = Object.keys(services).filter((service) => !allowed.includes(service));
  const sideways = {
    regex: `^(\\.\\.?/)+(${others.join('|')})/`,
    message:
      'What services share goes in a common folder of src/ogc/: see docs/contributing/architecture.md.',
  };
  return {
    files: [files],
    ignores: ['src/ogc/services.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [sideways] }] },
  };
}

export default tseslint.config(
  { ignores: ['dist/', 'coverage/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ['error', 'multi-line'],
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      // Interfaces ask for promises that some implementations do not need to wait for.
      '@typescript-eslint/require-await': 'off',
    },
  },
  layers.flatMap((row, index) =>
    row.flatMap((folder) =>
      importRules(
        folder,
        [...layers.slice(index).flat(), 'console'].filter((other) => other !== folder),
      ),
    ),
  ),
  serviceRules('src/ogc/**/*.ts'),
  Object.entries(services).map(([service, bases]) =>
    serviceRules(`src/ogc/${service}/**/*.ts`, [service, ...bases]),
  ),
  importRules('console', layers.flat()),
  {
    files: pureFolders.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-globals': ['error', 'fetch', 'process', 'console', 'performance', 'setTimeout'],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "MemberExpression[object.name='Date'][property.name='now'], NewExpression[callee.name='Date'][arguments.length=0]",
          message: 'This folder has no clock: pass the date in.',
        },
      ],
    },
  },
);

import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

const root = new URL('../../src/ogc/', import.meta.url);
const has = (path: string) => existsSync(new URL(path, root));
const services = readdirSync(root).filter((name) => has(`${name}/service.ts`));

test('there is a folder for each service', () => {
  expect(services).toEqual(['features', 'tiles', 'wcs', 'wfs', 'wms', 'wps']);
});

test.each(services)('%s has the files that every service has', (service) => {
  // A listing has nothing to parse, and is the same for any request.
  const operations = readdirSync(new URL(service, root)).filter(
    (name) => name !== 'capabilities' && has(`${service}/${name}/operation.ts`),
  );
  const expected = operations.flatMap((name) =>
    ['parse', 'plan', 'respond'].map((step) => `${name}/${step}.ts`),
  );
  expect(operations).not.toEqual([]);
  expect(['exception.ts', ...expected].filter((file) => !has(`${service}/${file}`))).toEqual([]);
});

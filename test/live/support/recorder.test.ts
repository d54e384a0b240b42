import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { call } from './call.js';
import { Recorder } from './recorder.js';
import { Tape } from './tape.js';

const folder = mkdtempSync(join(tmpdir(), 'fenceline-tape-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function play(options, paths: string[]) {
  const recorder = new Recorder(options);
  await recorder.start();
  const texts = [];
  for (const path of paths) texts.push((await call(recorder.url, path)).text);
  await recorder.stop();
  return { texts, unrecorded: recorder.unrecorded };
}

async function record(name: string): Promise<string> {
  let count = 0;
  const server = createServer(({ url, headers }, response) => {
    response.setHeader('content-type', 'text/xml');
    response.end(
      url.endsWith('count') ? String(++count) : `é ${headers.host} timeStamp="${performance.now()}"`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const tape = new Tape();
  await play({ tape, target: `http://127.0.0.1:${server.address().port}/geoserver` }, [
    '/count',
    '/page',
    '/count',
  ]);
  server.close();
  tape.save(join(folder, name));
  return join(folder, name);
}

test('replays repeats in order, and reports a request that has no recording', async () => {
  const tape = Tape.load(await record('order'));
  const { texts, unrecorded } = await play({ tape }, ['/count', '/count', '/count', '/page', '/new']);
  expect(texts.slice(0, 4)).toEqual([
    '1',
    '2',
    '2',
    'é geoserver.invalid timeStamp="2024-01-01T00:00:00.000Z"',
  ]);
  expect(unrecorded).toEqual(['GET /geoserver/new ']);
});

test('a recording depends on no port and no clock', async () => {
  expect(readFileSync(await record('first'))).toEqual(readFileSync(await record('second')));
});

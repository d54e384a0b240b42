import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { Recorder } from '../support/recorder.js';
import { Tape } from '../support/tape.js';
import { withoutIds } from './difference.js';
import { hasRunningTwins, startWorlds } from './servers.js';
import { Twins, type TwinOptions } from './twins.js';
import { worlds } from './worlds/ground.js';

interface Options extends Pick<TwinOptions, 'settings'> {
  /** Such tests replay where the running GeoServers have no WPS. */
  readonly needsWps?: boolean;
}

/** Twins in front of two running GeoServers, which are recorded under a name, or else in front of that recording. */
export function useTwins(name: string, { needsWps, settings }: Options = {}): Pick<Twins, 'judge'> {
  const files = worlds.map((world) =>
    fileURLToPath(new URL(`../recordings/twins/${name}-${world}.json.br`, import.meta.url)),
  );
  let servers: Awaited<ReturnType<typeof startWorlds>> | undefined;
  let tapes: Tape[];
  let recorders: Recorder[];
  let twins: Twins;
  const isRecording = () => servers !== undefined && (servers.hasWps || !needsWps);

  beforeAll(async () => {
    servers = hasRunningTwins() ? await startWorlds() : undefined;
    const live = isRecording() ? servers : undefined;
    tapes = files.map((file) => (live ? new Tape() : Tape.load(file)));
    recorders = tapes.map(
      (tape, world) => new Recorder({ tape, target: live?.upstreams[world], normalize: withoutIds }),
    );
    await Promise.all(recorders.map((recorder) => recorder.start()));
    twins = new Twins({ upstreams: recorders.map(({ url }) => url), tables: live?.tables, settings });
    await twins.start();
  });
  afterEach(() => {
    const unrecorded = recorders.flatMap((recorder) => recorder.unrecorded.splice(0));
    expect(unrecorded, 'requests with no recording: see docs/contributing/twin-worlds.md').toEqual([]);
  });
  afterAll(async () => {
    await twins.stop();
    await Promise.all(recorders.map((recorder) => recorder.stop()));
    if (isRecording()) tapes.forEach((tape, world) => tape.save(files[world]));
    await servers?.stop();
  });

  return { judge: (trial) => twins.judge(trial) };
}

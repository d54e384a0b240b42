import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { call, type CallOptions } from './call.js';
import { vectorLayers } from './dataset/features.js';
import { publishedPostgis, restoreRows } from './dataset/publish.js';
import { accountAuthorization, realRest, realUrl } from './environment.js';
import { lacksService, liveOnlyTests } from './marks.js';
import { Recorder, type RecorderOptions } from './recorder.js';
import { Tape } from './tape.js';

const liveDirectory = fileURLToPath(new URL('..', import.meta.url));
const tapes = new Map<string, Tape>();

function recordingOf(testFileUrl: string): string {
  const name = relative(liveDirectory, fileURLToPath(testFileUrl)).replace(/\.test\.ts$/, '');
  return `${liveDirectory}recordings/${name.replaceAll('../', '')}.json.br`;
}

export interface GeoServerOptions extends Pick<RecorderOptions, 'normalize'> {
  /** A service that is an extension, such as `WPS`. On a GeoServer without it the tests skip, and their recording stays. */
  readonly service?: string;
}

/** GeoServer, or its recording, for the tests of a file or of a `describe`. Pass `import.meta.url`. */
export function useGeoServer(testFileUrl: string, { normalize, service }: GeoServerOptions = {}) {
  const target = realUrl();
  const file = recordingOf(testFileUrl);
  const tape = tapes.get(file) ?? (target ? new Tape() : Tape.load(file));
  tapes.set(file, tape);
  const recorder = new Recorder({ tape, target, normalize });

  function failIfUnrecorded(): void {
    const requests = recorder.unrecorded.splice(0);
    if (requests.length === 0) return;
    throw new Error(
      `No recording of these requests; docs/contributing/testing.md tells how to record:\n${requests.join('\n')}`,
    );
  }

  let isLacking = false;
  beforeAll(async () => {
    isLacking = service !== undefined && (await lacksService(service));
    await recorder.start();
  });
  beforeEach(({ task, skip }) => {
    if (isLacking) {
      console.warn(`SKIPPED, for want of ${service} in this GeoServer: ${task.name}`);
      skip(`needs ${service}`);
    }
    recorder.test = task.fullTestName;
    recorder.catalogOnly = liveOnlyTests.has(task.name);
    recorder.seen.length = 0;
  });
  afterEach(() => {
    recorder.test = '';
    recorder.catalogOnly = false;
    failIfUnrecorded();
  });
  afterAll(async () => {
    await recorder.stop();
    if (target && !isLacking) tape.save(file);
    failIfUnrecorded();
  });

  return {
    /** Ends in `/geoserver`. */
    get url() {
      return recorder.url;
    },
    /** What has reached GeoServer since the test began. */
    seen: recorder.seen,
    /** Asks GeoServer itself, anonymously. */
    direct: (path: string, options?: CallOptions) => call(recorder.url, path, options),
    /** Calls GeoServer's REST API as its administrator, at a path below `/rest`. */
    rest: (path: string, options: CallOptions = {}) =>
      call(recorder.url, `/rest${path}`, {
        ...options,
        headers: { authorization: accountAuthorization, ...options.headers },
      }),
    /** Puts the first rows and ids of some layers back. Does nothing in a replay. */
    async restore(...ids: string[]): Promise<void> {
      if (!target) return;
      const rest = realRest();
      const postgis = await publishedPostgis(rest);
      for (const id of ids) {
        await restoreRows(
          rest,
          postgis,
          vectorLayers.find((layer) => layer.id === id),
        );
      }
    },
  };
}

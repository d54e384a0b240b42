import type { Logger } from 'pino';
import type { Config } from '../config/settings.js';
import type { Authenticate } from '../identity/model.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import type { Upstream } from '../upstream/pool.js';
import type { ReadClient } from './client.js';
import type { PassThrough } from './pass-through.js';
import type { PipelineParts } from './pipeline.js';

/** What all requests on the proxy port share. */
export interface ProxyParts extends PipelineParts {
  readonly config: Config;
  readonly log: Logger;
  readonly upstream: Upstream;
  readonly authenticate: Authenticate;
  readonly readClient: ReadClient;
  readonly passThrough: PassThrough;
  readonly telemetry: Telemetry;
}

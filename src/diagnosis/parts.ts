import type { Config } from '../config/settings.js';
import type { Caller } from '../policy/model.js';
import { upstreamHeaders } from '../proxy/forward-as.js';
import type { PipelineParts } from '../proxy/pipeline.js';
import type { Store } from '../store/model.js';
import type { Send } from '../upstream/model.js';
import type { Upstream } from '../upstream/pool.js';

/** What `explain` and `check` look at. A running proxy has it all, and a command opens its own. */
export interface DiagnosisParts extends PipelineParts {
  readonly config: Config;
  readonly store: Store;
  readonly upstream: Upstream;
}

/** Reaches the upstream as the proxy would for this caller, short of the caller's own credentials. */
export function sendAs({ user, roles }: Caller, { config, upstream }: DiagnosisParts): Send {
  const headers = upstreamHeaders(config, {
    principal: { user, roles, method: user === undefined ? 'anonymous' : 'basic' },
    clientHeaders: {},
    serviceAuthorization: upstream.authorization,
  });
  return (request) => upstream.pool.send(request, { headers });
}

import type { Logger } from 'pino';
import { readSettingFile, settingError } from '../config/load.js';
import type { Config } from '../config/settings.js';
import { normalizeBaseUrl } from '../config/values.js';
import type { Store } from '../store/model.js';
import { UpstreamPool, type Upstream } from '../upstream/pool.js';
import { basicAuthorization } from '../util/basic-auth.js';

/** Joins the settings with the stored instance, which supplies whatever they leave out, and follows its changes. */
export function connectUpstream(config: Config, store: Store, log: Logger, onChange: () => void): Upstream {
  const ca = config.upstreamCa === undefined ? undefined : readSettingFile('upstreamCa', config.upstreamCa);
  if (ca !== undefined && !ca.includes('BEGIN CERTIFICATE')) {
    throw settingError('upstreamCa', 'the file holds no PEM certificate');
  }
  const pool = new UpstreamPool({
    ca,
    log,
    timeout: config.upstreamTimeout,
    connections: config.upstreamConnections,
    queue: config.upstreamQueue,
    healthInterval: config.upstreamHealthInterval,
  });
  let instance = store.snapshot.instances.byName(config.instance);
  let authorization: string | undefined;

  function configure(): void {
    const storedUrl = normalizeBaseUrl(instance?.baseUrl ?? '');
    pool.setUrls(config.upstream.length === 0 && storedUrl ? [storedUrl] : config.upstream);
    const storedPassword = instance?.encryptedPassword && store.decrypt(instance.encryptedPassword);
    const [user, password] =
      config.upstreamUser === undefined
        ? [instance?.userName, storedPassword]
        : [config.upstreamUser, config.upstreamPassword];
    authorization = user && password ? basicAuthorization(user, password) : undefined;
  }

  configure();
  if (config.forwardAs === 'service' && authorization === undefined) {
    void pool.close();
    throw settingError(
      'forwardAs',
      'service needs upstreamUser and upstreamPassword, or a login on the stored instance',
    );
  }
  store.subscribe(({ instances }) => {
    if (instances.byName(config.instance) === instance) return;
    instance = instances.byName(config.instance);
    configure();
    onChange();
  });
  return {
    pool,
    ca,
    get authorization() {
      return authorization;
    },
  };
}

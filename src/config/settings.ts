import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { identitySettings } from './identity-settings.js';
import {
  addressRange,
  baseUrl,
  choice,
  converted,
  duration,
  flag,
  headerName,
  integer,
  list,
  secret,
  text,
} from './values.js';

const port = integer(0, 65_535);
const positiveDuration = duration.refine(
  (milliseconds) => milliseconds > 0,
  'expected a duration above zero',
);

const database = converted(
  (value) => (!value.includes('://') || /^postgres(ql)?:\/\//.test(value) ? value : undefined),
  'a file path or a postgres:// URL',
);

const redis = converted(
  (value) => (/^rediss?:$/.test(URL.parse(value)?.protocol ?? '') ? value : undefined),
  'a redis:// or rediss:// URL',
);

const origin = converted((value) => {
  const url = URL.parse(value);
  if (url && /^https?:$/.test(url.protocol) && url.pathname === '/') return url.origin;
  return value === '*' ? value : undefined;
}, '* or an origin such as https://maps.example');

const workers = z.union([choice('auto').transform(() => availableParallelism()), integer(1, 256)], {
  error: 'expected auto, or a whole number from 1 to 256',
});

/** These select data or make GeoServer fetch a URL, so passing them on unread would open every layer. */
const guardedParameters =
  /^(SERVICE|REQUEST|VERSION|.*LAYERS?|TYPENAMES?|.*STYLE.*|SLD.*|.*FILTERS?|FEATUREID|RESOURCEID|PROPERTYNAME|SORTBY|BBOX|[CS]RS|SRSNAME|REMOTEOWS.*|STOREDQUERYID|.*COVERAGE.*|EXCEPTIONS|.*FORMAT|AUTHKEY)$/;

const passParameter = converted(
  (value) => (/^\w+$/.test(value) ? value.toUpperCase() : undefined),
  'the name of a parameter',
).refine(
  (name) => !guardedParameters.test(name.replaceAll('_', '')),
  'this parameter is never passed on unread',
);

const passHeader = headerName.refine(
  (name) =>
    !/^(host|authorization|cookie|connection|upgrade|expect|range|te|forwarded|accept(-encoding)?|(content|transfer|if|x-forwarded)-.*)$/.test(
      name,
    ),
  'this header is never passed on',
);

/** Every setting. A key is also a variable: `upstreamUser` is `FENCELINE_UPSTREAM_USER`. Durations are in ms. */
export const settings = z.object({
  upstream: list(baseUrl).default([]),
  upstreamUser: text.optional(),
  upstreamPassword: secret.optional(),
  upstreamCa: text.optional(),
  upstreamTimeout: positiveDuration.default(120_000),
  upstreamConnections: integer(1).default(128),
  upstreamQueue: integer(0).default(1024),
  upstreamHealthInterval: positiveDuration.default(2_000),
  catalogRefresh: positiveDuration.default(60_000),
  forwardAs: choice('anonymous', 'service', 'header', 'caller').default('anonymous'),
  forwardUserHeader: headerName.default('x-fenceline-user'),
  forwardRolesHeader: headerName.default('x-fenceline-roles'),
  passParameters: list(passParameter).default([]),
  passHeaders: list(passHeader).default([]),
  wpsReferences: list(baseUrl).default([]),

  host: text.default('127.0.0.1'),
  port: port.default(8000),
  adminHost: text.optional(),
  adminPort: port.default(8001),
  tlsCert: text.optional(),
  tlsKey: text.optional(),
  adminTlsCert: text.optional(),
  adminTlsKey: text.optional(),
  workers: workers.default(1),
  shutdownTimeout: duration.default(30_000),
  publicUrl: baseUrl.optional(),
  trustedProxies: list(addressRange).default([]),
  forwardedHeader: choice('auto', 'x-forwarded', 'forwarded').default('auto'),
  corsOrigins: list(origin).default([]),
  corsCredentials: flag.default(false),
  compress: flag.default(true),
  imageMaxAge: duration.default(0),
  adminOnProxy: flag.default(false),
  geofenceNames: choice('specification', 'geofence3').default('specification'),
  restPassThrough: flag.default(true),
  webInterface: choice('off', 'administrators', 'everyone').default('off'),

  database: database.default('./fenceline.db'),
  redis: redis.optional(),
  secret: secret.optional(),
  adminPassword: secret.optional(),
  seed: text.optional(),
  instance: text.default('default-gs'),
  reportOnly: flag.default(false),

  ...identitySettings,

  logLevel: choice('trace', 'debug', 'info', 'warn', 'error', 'silent').default('info'),
  audit: flag.default(true),
  auditFile: text.optional(),
});

export type SettingKey = keyof typeof settings.shape;

export interface Config extends Readonly<z.output<typeof settings>> {
  /** The settings that came from the command line, so that an error can name the flag. */
  readonly fromFlags?: readonly SettingKey[];
}

export const settingKeys = Object.keys(settings.shape) as SettingKey[];

export function variableOf(key: SettingKey): string {
  return `FENCELINE_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export function flagOf(key: SettingKey): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

/** Settings that cannot stand together, each as the key to blame and why. */
export function* conflictsIn(config: Config): Generator<[SettingKey, string]> {
  for (const [one, other] of [
    ['upstreamUser', 'upstreamPassword'],
    ['tlsCert', 'tlsKey'],
    ['adminTlsCert', 'adminTlsKey'],
  ] as const) {
    if (config[one] !== undefined && config[other] === undefined) {
      yield [other, `needed together with ${one}`];
    }
    if (config[other] !== undefined && config[one] === undefined) {
      yield [one, `needed together with ${other}`];
    }
  }
  if (config.workers > 1 && config.database === ':memory:') {
    yield ['workers', 'processes cannot share a database that is in memory'];
  }
  const identityHeaders = [
    config.forwardUserHeader,
    config.forwardRolesHeader,
    config.gatewayUserHeader,
    config.gatewayRolesHeader,
  ];
  if (config.corsCredentials && config.corsOrigins.includes('*')) {
    yield [
      'corsCredentials',
      'cannot be on while corsOrigins is *, or any site could act as a logged-in user',
    ];
  }
  if (
    config.port !== 0 &&
    config.port === config.adminPort &&
    (config.adminHost ?? config.host) === config.host
  ) {
    const blamesPort = config.fromFlags?.includes('port') && !config.fromFlags.includes('adminPort');
    const [key, other] = blamesPort ? (['port', 'adminPort'] as const) : (['adminPort', 'port'] as const);
    yield [key, `must differ from ${other}; adminOnProxy mounts the admin APIs on the proxy port`];
  }
  if (config.passHeaders.some((name) => identityHeaders.includes(name))) {
    yield ['passHeaders', 'cannot list a header that tells who the caller is'];
  }
}

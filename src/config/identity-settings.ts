import { converted, duration, flag, headerName, list, secret, text } from './values.js';

/** As written, because an issuer is compared letter by letter. */
const httpUrl = converted(
  (value) => (/^https?:$/.test(URL.parse(value)?.protocol ?? '') ? value : undefined),
  'an http:// or https:// URL',
);

/** The settings of the ways to log in. */
export const identitySettings = {
  geoserverLogin: flag.default(false),
  geoserverLoginCache: duration.default(60_000),
  oidcIssuer: httpUrl.optional(),
  jwtJwksUrl: httpUrl.optional(),
  jwtPublicKey: text.optional(),
  jwtSecret: secret
    .refine(
      (value) => Buffer.byteLength(value) >= 32,
      'expected at least 32 bytes, since any token lets it be guessed offline',
    )
    .optional(),
  jwtIssuer: text.optional(),
  jwtAudience: list(text).default([]),
  jwtUserClaim: list(text).default(['preferred_username', 'sub']),
  jwtRolesClaim: list(text).default(['roles', 'realm_access.roles']),
  jwtClockTolerance: duration.default(5_000),
  gatewayUserHeader: headerName.optional(),
  gatewayRolesHeader: headerName.optional(),
  administratorRoles: list(text).default([]),
  authkey: flag.default(true),
};

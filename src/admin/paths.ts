/** Where each API's routes are registered. `canonicalUrl` leads every other spelling here. */
export const prefixes = {
  standalone: '/geofence/rest',
  embedded: '/geoserver/rest/geofence',
  acl: '/geoserver/rest/security/acl',
  api: '/api',
} as const;

/** Other prefixes that clients use. The first that fits counts. */
export const aliases: readonly (readonly [alias: string, prefix: string])[] = [
  ['/geoserver/rest/geofence/cache', `${prefixes.embedded}/ruleCache`],
  ['/rest/geofence/cache', `${prefixes.embedded}/ruleCache`],
  ['/geoserver/rest/ruleCache', `${prefixes.embedded}/ruleCache`],
  ['/rest/ruleCache', `${prefixes.embedded}/ruleCache`],
  ['/rest/geofence', prefixes.embedded],
  ['/geoserver/geofence/rest', prefixes.embedded],
  ['/rest/security/acl', prefixes.acl],
  ['/security/acl', prefixes.acl],
  ['/geoserver/security/acl', prefixes.acl],
];

const compatiblePrefixes = [
  prefixes.standalone,
  prefixes.embedded,
  prefixes.acl,
  ...aliases.map(([alias]) => alias),
];

export function isUnder(url: string, prefix: string): boolean {
  return url.startsWith(prefix) && (url.length === prefix.length || '/?'.includes(url.charAt(prefix.length)));
}

/** Whether a request's URL belongs to one of the two GeoFence APIs or to the ACL API. */
export function isCompatibleApiUrl(url: string): boolean {
  return compatiblePrefixes.some((prefix) => isUnder(url, prefix));
}

/** Resolves an alias, drops a trailing slash, and turns a format suffix into the first `format` parameter. */
export function canonicalUrl(url: string): string {
  if (!isCompatibleApiUrl(url)) return url;
  const alias = aliases.find(([from]) => isUnder(url, from));
  const resolved = alias ? alias[1] + url.slice(alias[0].length) : url;
  const mark = resolved.includes('?') ? resolved.indexOf('?') : resolved.length;
  const [path, format] = splitFormat(resolved.slice(0, mark));
  return format ? `${path}?format=${format}&${resolved.slice(mark + 1)}` : path + resolved.slice(mark);
}

function splitFormat(path: string): [path: string, format?: string] {
  const isAcl = isUnder(path, prefixes.acl);
  // The name of an ACL rule is taken as it stands: it holds dots, and may hold slashes.
  if (isAcl && /^\/[^/]+\/./.test(path.slice(prefixes.acl.length))) return [path];
  const bare = path.endsWith('/') ? path.slice(0, -1) : path;
  // The standalone API has no suffixes, and a user may well be called `a.json`.
  const format = isUnder(path, prefixes.standalone) ? undefined : /\.([a-z]{1,8})$/i.exec(bare)?.[1];
  return format ? [bare.slice(0, -format.length - 1), format] : [bare];
}

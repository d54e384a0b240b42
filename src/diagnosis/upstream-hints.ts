import { networkInterfaces } from 'node:os';
import { contextPath } from '../proxy/route.js';
import { publicBase } from '../proxy/target.js';
import { encodeRequest } from '../upstream/encode.js';
import { UpstreamError } from '../upstream/model.js';
import { UpstreamNode } from '../upstream/node.js';
import type { DiagnosisParts } from './parts.js';

/** What came of asking a base URL for `/ows`. */
interface Answer {
  readonly isGeoServer?: boolean;
  readonly status?: number;
  readonly redirect?: URL | null;
  /** The code of the error, if no answer came. */
  readonly failure?: string;
}

/** With no parameters it costs GeoServer nothing, and gets an exception report. */
const probe = encodeRequest({ path: '/ows' });
const probeTimeout = 3_000;
/** What people copy along with the base URL. */
const pastBase = /\/(web|ows|wms|wfs|wcs|wps|rest|gwc|ogc|index\.html)(\/.*)?$/i;
const untrustedCertificate = /CERT|UNABLE_TO_VERIFY/;

/** Says what to change, for each upstream URL that is wrong in a usual way. It sends no login, and asks no other host. */
export async function upstreamHints({
  config,
  upstream,
  catalogs,
}: Pick<DiagnosisParts, 'config' | 'upstream' | 'catalogs'>): Promise<string[]> {
  const { urls } = upstream.pool;
  const hasCatalog = catalogs.current() !== undefined;
  const hints = urls.map(async (url) => {
    const address = new URL(url);
    const isPublic = !hasCatalog && config.publicUrl !== undefined && url === publicBase(config.publicUrl);
    if (
      isPublic ||
      isAt(address, config.host, config.port) ||
      isAt(address, config.adminHost ?? config.host, config.adminPort)
    ) {
      return `${url} is Fenceline's own address. The upstream must be GeoServer's, and the two need different ports`;
    }
    // GeoServer answers `/wms/wms` too, and one good node of several is enough for a catalog.
    const isProven = hasCatalog && urls.length === 1 && !pastBase.test(address.pathname);
    return isProven ? undefined : hintFor(url, upstream.ca);
  });
  return (await Promise.all(hints)).filter((hint) => hint !== undefined);
}

async function hintFor(url: string, ca: string | undefined): Promise<string | undefined> {
  const { origin, protocol, hostname, pathname } = new URL(url);
  const path = url.slice(origin.length);
  const hostAndPort = `${hostname}:${portOf(new URL(url))}`;
  const { isGeoServer, status, redirect, failure = '' } = await ask(url, ca);

  if (failure === 'ECONNREFUSED') {
    return `Nothing is listening at ${hostAndPort}. Start GeoServer, or correct the host and port of the upstream`;
  }
  if (/^(ENOTFOUND|EAI_AGAIN)$/.test(failure)) {
    return `The host name ${hostname} is not known on this machine`;
  }
  if (untrustedCertificate.test(failure)) {
    return `The certificate of ${hostAndPort} is not accepted. It must be valid for that name; if a private authority signed it, set FENCELINE_UPSTREAM_CA`;
  }
  if (/TIMEOUT/.test(failure)) return undefined;

  // Tomcat and nginx answer plain HTTP on a TLS port with a 400.
  if (failure || (status === 400 && !isGeoServer && protocol === 'http:')) {
    const [wrong, right] = protocol === 'http:' ? ['http', 'https'] : ['https', 'http'];
    const swapped = `${right}://${hostAndPort}${path}`;
    const other = await ask(swapped, ca);
    const speaksIt = other.failure === undefined || untrustedCertificate.test(other.failure);
    return speaksIt
      ? `${hostAndPort} speaks ${right}, not ${wrong}. Use ${swapped} as the upstream`
      : undefined;
  }

  if (pastBase.test(pathname)) {
    const base = origin + (/^.*\/geoserver(?=\/)/.exec(path)?.[0] ?? path.replace(pastBase, ''));
    if ((await ask(base, ca)).isGeoServer) {
      return `${url} goes on past GeoServer's base URL. Use ${base} as the upstream`;
    }
  }
  if (isGeoServer) return undefined;
  if (path !== contextPath && (await ask(origin + contextPath, ca)).isGeoServer) {
    return `GeoServer is not at ${url}. Use ${origin}${contextPath} as the upstream`;
  }
  if (redirect) {
    const target = redirect.origin + redirect.pathname;
    const advice = target.endsWith('/ows')
      ? `Use ${target.slice(0, -'/ows'.length)} as the upstream`
      : 'Use an address that reaches GeoServer directly';
    return `${url}/ows redirects to ${target}, and Fenceline follows no redirect. ${advice}`;
  }
  return status === 404 || status === 200
    ? `What answers at ${url} is not GeoServer. The upstream is the address of its web interface, up to and without /web`
    : undefined;
}

async function ask(base: string, ca: string | undefined): Promise<Answer> {
  const node = new UpstreamNode(base, { timeout: probeTimeout, ca });
  try {
    const response = await node.call({ request: probe, headers: {} });
    const { status, headers } = response;
    return {
      status,
      isGeoServer: (await response.peek(1000)).includes('ExceptionReport'),
      redirect:
        status >= 300 && status < 400 && headers.location
          ? URL.parse(String(headers.location), `${base}/ows`)
          : undefined,
    };
  } catch (error) {
    const cause = error instanceof UpstreamError ? (error.cause as { code?: string } | undefined) : undefined;
    return { failure: cause?.code ?? 'UNKNOWN' };
  } finally {
    await node.destroy();
  }
}

/** Whether a URL leads to a listener on this machine. */
function isAt(url: URL, host: string, port: number): boolean {
  if (portOf(url) !== port) return false;
  const plain = (name: string): string => name.replace(/^\[|\]$/g, '').replace(/^localhost$/, '127.0.0.1');
  const target = plain(url.hostname);
  if (target === plain(host)) return true;
  const interfaces = Object.values(networkInterfaces()).flat();
  return (host === '0.0.0.0' || host === '::') && interfaces.some((each) => each?.address === target);
}

function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80));
}

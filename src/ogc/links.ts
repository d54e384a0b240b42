import { encodeQuery } from '../upstream/encode.js';
import type { UpstreamRequest } from '../upstream/model.js';

/** Makes the links in a response point at the proxy. */
export class Links {
  /**
   * @param base The proxy's public URL, such as `https://maps.example/geoserver`.
   * @param upstreamBases Every base that the upstream may write.
   * @param authkey The key that the caller used, which links must keep.
   */
  constructor(
    readonly base: string,
    readonly upstreamBases: readonly string[],
    readonly authkey?: string,
  ) {}

  /** For the keys of caches that hold links. */
  get cacheKey(): string {
    return `${this.base} ${this.authkey ?? ''}`;
  }

  /** A link to a percent-encoded path below the base, such as `/wms`. */
  to(path: string, params: UpstreamRequest['params'] = {}): string {
    const query = encodeQuery({ ...params, authkey: this.authkey });
    return query ? `${this.base}${path}?${query}` : this.base + path;
  }

  /** What follows the upstream's base in a link, such as `/wms?x=1`; `undefined` for a link to elsewhere. */
  belowUpstream(url: string): string | undefined {
    const base = this.upstreamBases.find(
      (base) => url.startsWith(base) && /^([/?]|$)/.test(url.slice(base.length)),
    );
    return base === undefined ? undefined : url.slice(base.length);
  }

  /**
   * Points a link of the upstream at the proxy, and leaves any other alone. Its query is kept, so this
   * is not for links that echo a rewritten request: build those with `to`.
   */
  relink(url: string): string {
    const below = this.belowUpstream(url);
    if (below === undefined) return url;
    if (this.authkey === undefined || below.startsWith('/schemas/')) return this.base + below;
    const key = encodeQuery({ authkey: this.authkey });
    const mark = below.indexOf('?');
    if (mark === -1) return `${this.base}${below}?${key}`;
    // The key goes first, because clients append to a link that ends in `?` or `&`.
    return `${this.base}${below.slice(0, mark)}?${key}&${below.slice(mark + 1)}`;
  }

  /** `relink` for every URL in a text, such as the value of `xsi:schemaLocation`. */
  relinkAll(text: string): string {
    return text.includes('://') ? text.replace(/https?:\/\/[^\s"'<>]+/g, (url) => this.relink(url)) : text;
  }
}

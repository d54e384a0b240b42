import { JsonFeatures } from './json-feature.js';
import { endOfValue, skipSpace } from './json-scan.js';
import { brokenAnswer, bytesOfText, textOfBytes, type Rewriter } from './stream.js';
import { dropsTotalBounds, type FeatureView } from './view.js';

/** What GeoServer writes after the features. */
export interface JsonTrailer {
  readonly numberMatched?: number | string;
  readonly numberReturned?: number;
  readonly timeStamp?: string;
  readonly links?: readonly { readonly href: string; readonly rel?: string }[];
  readonly bbox?: unknown;
}

export interface JsonOptions {
  readonly views: readonly FeatureView[];
  /** The members to write after the features. The upstream's `links` repeat the rule's filter. */
  readonly trailer: (upstream: JsonTrailer, features: number) => object;
  /** Further work on the bytes of each feature, once its view is applied. */
  readonly finishFeature?: (feature: string) => string;
}

// Some versions put a count first. Bounds and links never come before the features.
const head = /^[ \r\n]*\{(?:[ \r\n]*"\w+" ?: ?(?:"\w*"|\d+),)*[ \r\n]*"features" ?: ?\[/;

export class JsonCollection implements Rewriter {
  private state: 'before' | 'inside' | 'after' = 'before';
  private count = 0;
  private readonly features: JsonFeatures;

  constructor(private readonly options: JsonOptions) {
    this.features = new JsonFeatures(options.views);
  }

  take(bytes: string): { output: string; taken: number } {
    let output = '';
    if (this.state === 'before') {
      output = head.exec(bytes)?.[0] ?? '';
      if (output) this.state = 'inside';
    }
    let taken = output.length;
    while (this.state === 'inside') {
      let start = skipSpace(bytes, taken);
      if (bytes[start] === ']') {
        this.state = 'after';
        return { output, taken: start + 1 };
      }
      if (bytes[start] === ',') start = skipSpace(bytes, start + 1);
      if (start < bytes.length && bytes[start] !== '{') throw brokenAnswer('a feature is no object', bytes);
      const end = endOfValue(bytes, start);
      if (end === -1) break;
      const feature = this.features.rewrite(bytes.slice(start, end));
      output += (this.count++ > 0 ? ',' : '') + (this.options.finishFeature?.(feature) ?? feature);
      taken = end;
    }
    return { output, taken };
  }

  finish(rest: string): string {
    const members = `{${rest.replace(/^[ \r\n]*,/, '')}`;
    const end = this.state === 'after' ? endOfValue(members, 0) : -1;
    if (end === -1 || skipSpace(members, end) < members.length) {
      throw brokenAnswer('the JSON is not whole', rest);
    }
    const upstream = JSON.parse(textOfBytes(members)) as JsonTrailer;
    const dropsBounds = dropsTotalBounds(this.options.views);
    const trailer = JSON.stringify(
      this.options.trailer(dropsBounds ? { ...upstream, bbox: undefined } : upstream, this.count),
    );
    return trailer === '{}' ? ']}' : `],${bytesOfText(trailer.slice(1))}`;
  }
}

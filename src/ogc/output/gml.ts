import type { GmlVersion } from '../../gml/write.js';
import { escapeAttribute } from '../../xml/write.js';
import { relinkDocument } from '../capabilities/document.js';
import type { Links } from '../links.js';
import { GmlFeatures } from './gml-feature.js';
import { GmlScanner, type GmlWriter } from './gml-scan.js';
import { bytesOfText, type Rewriter } from './stream.js';
import { dropsTotalBounds, type FeatureView } from './view.js';

export interface GmlOptions {
  readonly views: readonly FeatureView[];
  readonly version: GmlVersion;
  readonly links: Links;
  /** The proxy's link for one of the upstream's paging links, which repeat the rule's filter. */
  readonly pageLink: (upstreamLink: string) => string;
}

/** The value reference that stands for a feature's id. */
export const idReference = '@gml:id';

const unknownBounds = '<gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>';

/** A feature collection stays one. */
export function gmlCollection(options: GmlOptions): Rewriter {
  const features = new GmlFeatures(options.views, options.version);
  const dropsBounds = dropsTotalBounds(options.views);
  // An empty collection must not tell, by its tags or its white space, that bounds were taken out of it.
  let endsBare = dropsBounds;
  return new GmlScanner({
    root: (declaration, tag) => declaration + relinked(dropsBounds ? tag.replace(/\/>$/, '>') : tag, options),
    wrapper(tag) {
      endsBare = false;
      return tag.includes('=') ? relinked(tag, options) : tag;
    },
    // GML 2 requires the element.
    bounds: (xml) => (!dropsBounds ? xml : options.version === '2' ? unknownBounds : ''),
    feature: (feature) => features.rewrite(feature),
    end: (tag) => (endsBare ? '</wfs:FeatureCollection>' : tag),
  });
}

/** The first feature becomes the root, as in the answer to GetFeatureById. With none, the output is empty. */
export function gmlFeature(options: GmlOptions): Rewriter {
  const features = new GmlFeatures(options.views, options.version);
  let prolog = '';
  let declarations = '';
  let document = '';
  return new GmlScanner({
    ...withoutWrappers,
    root(declaration, tag) {
      prolog = declaration;
      declarations =
        relinked(tag, options)
          .match(/ (?:xmlns(?::[^=]+)?|xsi:schemaLocation)="[^"]*"/g)
          ?.join('') ?? '';
      return '';
    },
    feature(feature) {
      const xml = features.rewrite(feature).slice(feature.start);
      document ||= prolog + xml.replace(/(?=[ />])/, () => declarations);
      return '';
    },
    end: () => document,
  });
}

/** One attribute of each feature, as in the answer to GetPropertyValue. Like GeoServer, it skips nulls. */
export function gmlValues(options: GmlOptions, reference: string, hits: boolean): Rewriter {
  const features = new GmlFeatures(options.views, options.version);
  const renamed = (tag: string): string => tag.replace('wfs:FeatureCollection', 'wfs:ValueCollection');
  return new GmlScanner({
    ...withoutWrappers,
    root(declaration, tag) {
      const root = renamed(relinked(tag, options));
      return declaration + (hits ? root : root.replace(/ number(?:Matched|Returned)="[^"]*"/g, ''));
    },
    feature(feature) {
      const [, prefix = '', id = ''] = /<([^:]+):[^>]* gml:id="([^"]*)"/.exec(feature.xml) ?? [];
      if (reference === idReference) return `<wfs:member><gml:identifier>${id}</gml:identifier></wfs:member>`;
      const value = features.propertiesOf(feature).find(({ name }) => name === reference)?.xml;
      if (value === undefined || /^<[^>]* xsi:nil="true"/.test(value)) return '';
      const ownName = value.replace(/^<gml:|<\/gml:(?=\w+>$)/g, (tag) => tag.replace('gml', () => prefix));
      return `<wfs:member>${ownName}</wfs:member>`;
    },
    end: renamed,
  });
}

const withoutWrappers: Pick<GmlWriter, 'wrapper' | 'bounds'> = { wrapper: () => '', bounds: () => '' };

function relinked(tag: string, { links, pageLink }: GmlOptions): string {
  return tag.replace(/ (next|previous|xsi:schemaLocation)="([^"]*)"/g, (_, name: string, value: string) => {
    const link =
      name === 'xsi:schemaLocation'
        ? relinkDocument(value, links)
        : bytesOfText(escapeAttribute(pageLink(value)));
    return ` ${name}="${link}"`;
  });
}

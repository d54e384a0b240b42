import { parseXml } from '../../../src/xml/parse.js';
import { childrenOf, descendantsOf, textOf, type XmlElement } from '../../../src/xml/tree.js';
import { call } from '../support/call.js';

/** One operation of one version of a service, as GeoServer's capabilities list it. */
export interface Offer {
  readonly service: string;
  readonly version: string;
  readonly operation: string;
  readonly formats: readonly string[];
  /** The formats of errors. */
  readonly exceptions: readonly string[];
}

/** No document lists all versions. GeoServer answers with the nearest one that it has. */
const asked = {
  WMS: ['1.1.1', '1.3.0'],
  WFS: ['1.0.0', '1.1.0', '2.0.0'],
  WCS: ['1.0.0', '1.1.0', '1.1.1', '2.0.1'],
  WMTS: ['1.0.0'],
};

const named = (root: XmlElement | undefined, pattern: RegExp) =>
  root ? [...descendantsOf(root)].filter(({ name }) => pattern.test(name)) : [];
const textsOf = (root: XmlElement | undefined, pattern: RegExp) => [
  ...new Set(named(root, pattern).map((one) => textOf(one))),
];

export async function readOffers(geoserver: string): Promise<Offer[]> {
  const offers: Offer[] = [];
  for (const [service, versions] of Object.entries(asked)) {
    for (const version of versions) {
      const read = async (params: object) => {
        const path = service === 'WMTS' ? '/gwc/service/wmts' : '/ows';
        return parseXml((await call(geoserver, path, { params: { service, version, ...params } })).text, {
          ignoreDoctype: true,
        });
      };
      const root = await read({ request: 'GetCapabilities' });
      // Before WCS 2.0, each coverage lists its own formats.
      const ofCoverage =
        service === 'WCS' &&
        version < '2' &&
        (await read({ request: 'DescribeCoverage', coverage: 'demo:ortho', identifiers: 'demo:ortho' }));
      const elsewhere = {
        GetCoverage: textsOf(ofCoverage || root, /^(formats|SupportedFormat|formatSupported)$/),
        GetTile: textsOf(root, /^Format$/),
        GetFeatureInfo: textsOf(root, /^InfoFormat$/),
      };
      const exceptions = service === 'WMS' ? textsOf(named(root, /^Exception$/)[0], /^Format$/) : [];
      const operations = [
        ...named(root, /^Operation$/).filter(({ attributes }) => attributes.name),
        ...named(root, /^Request$/).flatMap((list) => childrenOf(list)),
      ];
      for (const element of operations) {
        const operation = element.attributes.name ?? element.name;
        const own = formatsOf(element);
        offers.push({
          service,
          version,
          operation,
          formats: own.length > 0 ? own : (elsewhere[operation] ?? []),
          exceptions,
        });
      }
    }
  }
  return offers;
}

function formatsOf(operation: XmlElement): string[] {
  const parameter = named(operation, /^Parameter$/).find(
    ({ attributes }) => attributes.name === 'outputFormat',
  );
  const elements = named(operation, /^(ResultFormat|SchemaDescriptionLanguage)$/).flatMap((list) =>
    childrenOf(list),
  );
  return [
    ...textsOf(operation, /^Format$/),
    ...textsOf(parameter, /^Value$/),
    ...elements.map(({ name }) => name),
  ];
}

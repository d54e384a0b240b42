import { xmlns } from '../../../xml/namespaces.js';
import { element, xmlDocument } from '../../../xml/write.js';

export interface InfoFormat {
  readonly name: string;
  readonly kind: 'text' | 'html' | 'json' | 'gml2' | 'gml3' | 'unknown';
}

export const json: InfoFormat = { name: 'application/json', kind: 'json' };

const formats: readonly InfoFormat[] = [
  { name: 'text/plain', kind: 'text' },
  { name: 'text/html', kind: 'html' },
  json,
  { name: 'application/vnd.ogc.gml', kind: 'gml2' },
  { name: 'text/xml', kind: 'gml2' },
  { name: 'application/vnd.ogc.gml/3.1.1', kind: 'gml3' },
  { name: 'text/xml; subtype=gml/3.1.1', kind: 'gml3' },
];

const keyOf = (name: string): string => name.toLowerCase().replaceAll(' ', '');

export function infoFormatOf(name = 'text/plain'): InfoFormat {
  return formats.find((format) => keyOf(format.name) === keyOf(name)) ?? { name, kind: 'unknown' };
}

/** The answer when nothing lies under the point. */
export function nothingFound({ kind }: InfoFormat): string {
  const namespaces = { 'xmlns:wfs': xmlns.wfs, 'xmlns:gml': xmlns.gml };
  switch (kind) {
    case 'json':
      return JSON.stringify({
        type: 'FeatureCollection',
        features: [],
        totalFeatures: 'unknown',
        numberReturned: 0,
        crs: null,
      });
    case 'gml2':
      return xmlDocument(
        element(
          'wfs:FeatureCollection',
          namespaces,
          element('gml:boundedBy', {}, element('gml:null', {}, 'unknown')),
        ),
      );
    case 'gml3':
      return xmlDocument(element('wfs:FeatureCollection', namespaces));
    case 'html':
      return htmlPage([]);
    default:
      return 'no features were found\n';
  }
}

export interface InfoFeature {
  readonly id?: string;
  readonly properties?: Readonly<Record<string, unknown>> | null;
}

/** A table for each feature. */
export function htmlPage(features: readonly InfoFeature[]): string {
  const cell = (value: unknown): string => {
    if (value === null) return '';
    return typeof value === 'string' ? value : JSON.stringify(value);
  };
  const tables = features.map(({ id, properties }) => {
    const rows = Object.entries(properties ?? {}).map(([name, value]) =>
      element('tr', {}, element('th', {}, name), element('td', {}, cell(value) || ' ')),
    );
    return element('table', { class: 'featureInfo' }, element('caption', {}, id || ' '), rows);
  });
  const head = element('head', {}, element('title', {}, 'Feature information'));
  return element('html', {}, head, element('body', {}, tables, '\n')).xml;
}

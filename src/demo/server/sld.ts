import { parseEcql } from '../../filter/ecql/parse.js';
import { writeFilter } from '../../filter/xml/write.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, optionalElement, type Markup } from '../../xml/write.js';
import type { SampleLayer } from '../sample/layers.js';
import type { Paint, Style } from '../sample/styles.js';

/** The layers' styles as SLD, from which the proxy learns the attributes that each reads. */
export function sldOf(layers: readonly SampleLayer[]): Markup {
  return element(
    'StyledLayerDescriptor',
    { version: '1.0.0', xmlns: xmlns.sld, 'xmlns:ogc': xmlns.ogc },
    layers.map((layer) =>
      element(
        'NamedLayer',
        {},
        optionalElement('Name', layer.qualifiedName),
        layer.styles.map((style) => userStyleOf(layer, style)),
      ),
    ),
  );
}

function userStyleOf(layer: SampleLayer, { name, classes, label }: Style): Markup {
  const text =
    label && element('TextSymbolizer', {}, element('Label', {}, optionalElement('ogc:PropertyName', label)));
  const rules = classes.map((paint) =>
    element(
      'Rule',
      {},
      optionalElement('Title', paint.title),
      paint.when && writeFilter(parseEcql(paint.when), '1.0'),
      symbolizerOf(layer.features[0]?.geometry.type, paint),
      text,
    ),
  );
  return element('UserStyle', {}, optionalElement('Name', name), element('FeatureTypeStyle', {}, rules));
}

function symbolizerOf(type: string | undefined, { fill, stroke, width, dashes, radius = 0 }: Paint): Markup {
  const css = (name: string, value?: string | number): Markup | undefined =>
    value === undefined ? undefined : element('CssParameter', { name }, value);
  const paint = [
    fill && element('Fill', {}, css('fill', fill)),
    stroke &&
      element(
        'Stroke',
        {},
        css('stroke', stroke),
        css('stroke-width', width),
        css('stroke-dasharray', dashes),
      ),
  ];
  if (type !== 'Point') {
    return element(type === 'Polygon' ? 'PolygonSymbolizer' : 'LineSymbolizer', {}, paint);
  }
  const mark = element('Mark', {}, optionalElement('WellKnownName', 'circle'), paint);
  return element('PointSymbolizer', {}, element('Graphic', {}, mark, optionalElement('Size', 2 * radius)));
}

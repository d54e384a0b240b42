import {
  attributeOf,
  childOf,
  childrenOf,
  descendantsOf,
  textOf,
  type XmlElement,
} from '../../../xml/tree.js';
import { Params } from '../../params.js';
import type { Generation } from '../version.js';

type Pair = readonly [key: string, value: string | undefined];

/** The key-value pairs that ask the same as a GetCoverage document. */
export function pairsOfDocument(root: XmlElement, generation: Generation): Params {
  const read = { '1.0': pairs10, '1.1': pairs11, '2.0': pairs20 }[generation];
  return Params.of(read(root).filter(([, value]) => value));
}

function pairs10(root: XmlElement): Pair[] {
  const spatial = childOf(root, 'domainSubset', 'spatialSubset');
  const envelope = childOf(spatial, 'Envelope') ?? childOf(spatial, 'EnvelopeWithTimePeriod');
  const limits = childOf(
    childOf(spatial, 'Grid') ?? childOf(spatial, 'RectifiedGrid'),
    'limits',
    'GridEnvelope',
  );
  const [low, high] = ['low', 'high'].map((name) => wordsOf(childOf(limits, name)).map(Number));
  // GeoServer takes the upper limit as exclusive.
  const size = (axis: number): string | undefined =>
    limits && String((high?.[axis] ?? NaN) - (low?.[axis] ?? NaN));
  const axes = below(root, 'axisSubset').map((axis): Pair => {
    const values = childrenOf(axis).map((value) =>
      value.name === 'interval' ? rangeOf(value) : textOf(value),
    );
    return [attributeOf(axis, 'name') ?? '', values.join()];
  });
  return [
    ...axes,
    ['COVERAGE', textOf(childOf(root, 'sourceCoverage'))],
    ['CRS', envelope && attributeOf(envelope, 'srsName')],
    [
      'BBOX',
      below(envelope, 'pos')
        .flatMap((pos) => wordsOf(pos).slice(0, 2))
        .join(),
    ],
    ['WIDTH', size(0)],
    ['HEIGHT', size(1)],
    ['TIME', timesOf(childOf(root, 'domainSubset', 'temporalSubset'))],
    ['INTERPOLATION', textOf(childOf(root, 'interpolationMethod'))],
    ['RESPONSE_CRS', textOf(childOf(root, 'output', 'crs'))],
    ['FORMAT', textOf(childOf(root, 'output', 'format'))],
  ];
}

function pairs11(root: XmlElement): Pair[] {
  const domain = childOf(root, 'DomainSubset');
  const box = childOf(domain, 'BoundingBox') ?? childOf(domain, 'WGS84BoundingBox');
  const crs =
    box?.name === 'WGS84BoundingBox' ? 'urn:ogc:def:crs:OGC:1.3:CRS84' : box && attributeOf(box, 'crs');
  const corners = ['LowerCorner', 'UpperCorner'].flatMap((name) => wordsOf(childOf(box, name)));
  const output = childOf(root, 'Output');
  const grid = below(output, 'GridCRS').flatMap((crs) => childrenOf(crs));
  return [
    ...grid.map((setting): Pair => [setting.name, wordsOf(setting).join()]),
    ['IDENTIFIER', textOf(childOf(root, 'Identifier'))],
    ['BOUNDINGBOX', (crs ? [...corners, crs] : corners).join()],
    ['TIMESEQUENCE', timesOf(childOf(domain, 'TemporalSubset'))],
    ['RANGESUBSET', below(root, 'FieldSubset').map(fieldSubsetOf).join(';')],
    ['FORMAT', output && attributeOf(output, 'format')],
    ['STORE', output && attributeOf(output, 'store')],
  ];
}

function fieldSubsetOf(field: XmlElement): string {
  const method = textOf(childOf(field, 'InterpolationType'));
  const axes = childrenOf(field, 'AxisSubset').map(
    (axis) => `${textOf(childOf(axis, 'Identifier'))}[${childrenOf(axis, 'Key').map(textOf).join()}]`,
  );
  return (
    textOf(childOf(field, 'Identifier')) +
    (method && `:${method}`) +
    (axes.length > 0 ? `[${axes.join()}]` : '')
  );
}

function pairs20(root: XmlElement): Pair[] {
  const extension = childOf(root, 'Extension');
  const first = (name: string): string => textOf(below(extension, name)[0]);
  const perAxis = (name: string): string =>
    below(extension, name)
      .map((axis) => callOf(axis))
      .join();
  const subsets = [...childrenOf(root, 'DimensionTrim'), ...childrenOf(root, 'DimensionSlice')];
  const encoding = below(extension, 'parameters').flatMap((parameters) => childrenOf(parameters));
  const bands = below(extension, 'RangeItem').flatMap((item) => childrenOf(item));
  return [
    ...subsets.map((subset): Pair => ['SUBSET', subsetOf(subset)]),
    ...encoding.map((setting): Pair => [`GEOTIFF:${setting.name}`, textOf(setting)]),
    ['COVERAGEID', textOf(childOf(root, 'CoverageId'))],
    ['FORMAT', textOf(childOf(root, 'format'))],
    ['MEDIATYPE', textOf(childOf(root, 'mediaType'))],
    ['SUBSETTINGCRS', first('subsettingCrs')],
    ['OUTPUTCRS', first('outputCrs')],
    ['SCALEFACTOR', textOf(childOf(below(extension, 'ScaleByFactor')[0], 'scaleFactor'))],
    ['SCALEAXES', perAxis('ScaleAxis')],
    ['SCALESIZE', perAxis('TargetAxisSize')],
    ['SCALEEXTENT', perAxis('TargetAxisExtent')],
    ['RANGESUBSET', bands.map((band) => textOf(band) || childrenOf(band).map(textOf).join(':')).join()],
    ['INTERPOLATION', first('globalInterpolation')],
    ['OVERVIEWPOLICY', first('OverviewPolicy')],
  ];
}

function subsetOf(subset: XmlElement): string {
  const values = subset.name === 'DimensionTrim' ? ['TrimLow', 'TrimHigh'] : ['SlicePoint'];
  const written = values.map((name) => textOf(childOf(subset, name)) || '*');
  const quoted = written.map((value) =>
    value === '*' || Number.isFinite(Number(value)) ? value : `"${value}"`,
  );
  return `${textOf(childOf(subset, 'Dimension'))}(${quoted.join()})`;
}

/** `axis(a,b)`, from an element whose children are the axis and its values. */
function callOf(parent: XmlElement): string {
  const [axis, ...values] = childrenOf(parent).map(textOf);
  return `${axis}(${values.join()})`;
}

function timesOf(subset: XmlElement | undefined): string {
  return (subset ? childrenOf(subset) : []).map((time) => textOf(time) || rangeOf(time)).join();
}

function rangeOf(interval: XmlElement): string {
  return childrenOf(interval).map(textOf).join('/');
}

/** Servers and clients differ on the letter case of the extensions' names. */
function below(parent: XmlElement | undefined, name: string): XmlElement[] {
  const wanted = name.toLowerCase();
  return parent ? [...descendantsOf(parent)].filter((element) => element.name.toLowerCase() === wanted) : [];
}

function wordsOf(element: XmlElement | undefined): string[] {
  return textOf(element).split(/\s+/).filter(Boolean);
}

import { isNorthFirst, parseCrsName } from '../../geometry/crs/crs.js';
import type { Bounds, View } from '../../geometry/model.js';
import { swapBounds } from '../../geometry/shapes/positions.js';
import { distance } from '../../geometry/shapes/predicates.js';
import type { Params } from '../../ogc/params.js';
import { invalidParameter } from '../../ogc/refusal.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, optionalElement } from '../../xml/write.js';
import { group, namespaceUri } from '../sample/layers.js';
import { drawLegend, drawMap, toPixels, type DrawnLayer } from './draw.js';
import { asGeoJson, asGml, type Page } from './features.js';
import { endpointOf, xmlAnswer, type Answer, type Operations, type SampleRequest } from './model.js';
import { filtersOf, layerNamed, listAt, select } from './select.js';
import { sldOf } from './sld.js';
import { wmsCapabilities } from './wms-capabilities.js';

const maxSide = 4096;
const clickTolerance = 5;

export const wms: Operations = new Map(
  Object.entries({
    getcapabilities: wmsCapabilities,
    getmap: getMap,
    getfeatureinfo: getFeatureInfo,
    getlegendgraphic: ({ params }: SampleRequest) =>
      drawLegend(layersOf(params, 'LAYER', 'STYLE'), params.require('FORMAT')),
    getstyles: ({ params }: SampleRequest) =>
      xmlAnswer(sldOf(layersOf(params).map(({ layer }) => layer)), 'application/vnd.ogc.sld+xml'),
    describelayer: describeLayer,
  }),
);

function layersOf(params: Params, layersKey = 'LAYERS', stylesKey = 'STYLES'): DrawnLayer[] {
  if (params.has('SLD_BODY')) {
    throw invalidParameter('SLD_BODY', 'the sample server draws its own styles alone');
  }
  const filterAt = filtersOf(params);
  const styleNames = params.get(stylesKey)?.split(',') ?? [];
  return params
    .require(layersKey)
    .split(',')
    .flatMap((name, index) => {
      const filter = filterAt(index);
      if (name === group.name || name === group.qualifiedName) {
        return group.layers.map((layer) => ({ layer, style: layer.styles[0], filter }));
      }
      const layer = layerNamed(name);
      // The proxy names GeoServer's built-in `generic` where the look does not matter.
      const isDefault = !styleNames[index] || styleNames[index] === 'generic';
      const style = isDefault ? layer.styles[0] : layer.styles.find((one) => one.name === styleNames[index]);
      if (!style) throw invalidParameter('styles', `${name} has no style ${styleNames[index]}`);
      return [{ layer, style, filter }];
    });
}

function viewOf(params: Params): View {
  const name = params.get('CRS') ?? params.require('SRS');
  const crs = parseCrsName(name);
  if (!crs) throw invalidParameter('crs', `${name} is unknown`);
  const [a = NaN, b = NaN, c = NaN, d = NaN] = params.require('BBOX').split(',').map(Number);
  if (!(a < c && b < d)) throw invalidParameter('bbox', 'expected four numbers');
  const box: Bounds = [a, b, c, d];
  const byAuthority = crs.authorityOrder || (params.get('VERSION') === '1.3.0' && /^EPSG:/i.test(name));
  const [width = 0, height = 0] = ['WIDTH', 'HEIGHT'].map((key) => params.integer(key, 1));
  if (Math.min(width, height) < 1 || Math.max(width, height) > maxSide) {
    throw invalidParameter('width', `expected sides of 1 to ${maxSide}`);
  }
  return {
    srid: crs.srid,
    bounds: byAuthority && isNorthFirst(crs.srid) ? swapBounds(box) : box,
    width,
    height,
  };
}

function getMap(request: SampleRequest): Answer | Promise<Answer> {
  const { params } = request;
  const format = params.require('FORMAT');
  if (format.endsWith('networklink')) return networkLinks(request);
  const view = viewOf(params);
  const isTransparent = params.get('TRANSPARENT')?.toLowerCase() === 'true';
  const background = isTransparent ? undefined : `#${params.get('BGCOLOR')?.slice(-6) ?? 'ffffff'}`;
  return drawMap(layersOf(params), view, { width: view.width, height: view.height, format, background });
}

/** Just what the catalog reads of them: the members of a group, and their styles. */
function networkLinks(request: SampleRequest): Answer {
  const links = layersOf(request.params).map(({ layer, style }) => {
    const href = `${endpointOf(request, 'wms')}?request=GetMap&layers=${layer.qualifiedName}&styles=${style.name}`;
    return element('NetworkLink', {}, element('Link', {}, optionalElement('href', href)));
  });
  return xmlAnswer(
    element('kml', { xmlns: xmlns.kml }, element('Document', {}, links)),
    'application/vnd.google-earth.kml+xml',
  );
}

function getFeatureInfo(request: SampleRequest): Answer {
  const { params } = request;
  const view = viewOf(params);
  const place = toPixels(view);
  const coordinates = [
    params.integer('I') ?? params.integer('X'),
    params.integer('J') ?? params.integer('Y'),
  ].map((n = 0) => n + 0.5);
  let room = params.integer('FEATURE_COUNT') ?? 1;
  const pages = layersOf(params, 'QUERY_LAYERS').map(({ layer, filter }, index): Page => {
    const near = select(layer, filter).filter(({ geometry }) => {
      const tolerance = geometry.type === 'Polygon' ? 0 : clickTolerance;
      return distance(place(geometry), { type: 'Point', coordinates }) <= tolerance;
    });
    const features = near.reverse().slice(0, room);
    room -= features.length;
    return {
      layer,
      features,
      matched: features.length,
      attributes: listAt(params.get('PROPERTYNAME'), index),
    };
  });
  const format = params.get('INFO_FORMAT') ?? 'text/plain';
  if (format === 'application/json') return asGeoJson(pages, view.srid);
  if (format === 'application/vnd.ogc.gml') {
    return { ...asGml(pages, { request, version: '1.0.0', srsName: `EPSG:${view.srid}` }), type: format };
  }
  if (format !== 'text/plain') throw invalidParameter('info_format', `${format} is not offered`);
  return { type: 'text/plain;charset=UTF-8', body: pages.map(asText).join('') || 'no features were found\n' };
}

function asText({ layer, features, attributes }: Page): string {
  if (features.length === 0) return '';
  const rule = `${'-'.repeat(44)}\n`;
  const blocks = features.map(({ values }) =>
    Object.entries(values)
      .filter(([name]) => attributes?.includes(name) ?? true)
      .map(([name, value]) => `${name} = ${value}\n`)
      .join(''),
  );
  return `Results for FeatureType '${namespaceUri}:${layer.name}':\n${rule}${blocks.join(rule)}${rule}`;
}

function describeLayer({ params, base }: SampleRequest): Answer {
  const descriptions = layersOf(params).map(({ layer: { qualifiedName: name } }) =>
    element(
      'LayerDescription',
      { name, owsURL: `${base}/wfs?`, owsType: 'WFS' },
      element('Query', { typeName: name }),
    ),
  );
  return xmlAnswer(
    element('WMS_DescribeLayerResponse', { version: '1.1.1' }, descriptions),
    'application/vnd.ogc.wms_xml',
  );
}

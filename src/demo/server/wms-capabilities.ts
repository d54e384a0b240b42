import { swapBounds } from '../../geometry/shapes/positions.js';
import { encodeQuery } from '../../upstream/encode.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, optionalElement as leaf, type Content, type Markup } from '../../xml/write.js';
import { group, layers, type SampleLayer } from '../sample/layers.js';
import { extent } from '../sample/shapes.js';
import { endpointOf, updateSequence, xmlAnswer, type Answer, type SampleRequest } from './model.js';

const title = 'Fenceline sample island';
const pictures = ['image/png', 'image/jpeg'];
const formats = {
  GetCapabilities: ['text/xml'],
  GetMap: pictures,
  GetFeatureInfo: ['text/plain', 'application/vnd.ogc.gml', 'application/json'],
};

const link = (href: string): Markup =>
  element('OnlineResource', { 'xmlns:xlink': xmlns.xlink, 'xlink:type': 'simple', 'xlink:href': href });

export function wmsCapabilities(request: SampleRequest): Answer {
  const isOld = request.params.get('VERSION') === '1.1.1';
  const endpoint = endpointOf(request, 'wms');
  const operations = Object.entries(formats).map(([name, list]) =>
    element(
      name,
      {},
      list.map((format) => leaf('Format', format)),
      element('DCPType', {}, element('HTTP', {}, element('Get', {}, link(`${endpoint}?SERVICE=WMS&`)))),
    ),
  );
  const content = [
    element('Service', {}, leaf('Name', isOld ? 'OGC:WMS' : 'WMS'), leaf('Title', title), link(endpoint)),
    element(
      'Capability',
      {},
      element('Request', {}, operations),
      element('Exception', {}, leaf('Format', isOld ? 'application/vnd.ogc.se_xml' : 'XML')),
      rootLayer(request, isOld),
    ),
  ];
  if (isOld) {
    return xmlAnswer(
      element('WMT_MS_Capabilities', { version: '1.1.1', updateSequence }, content),
      'application/vnd.ogc.wms_xml',
    );
  }
  const schema = {
    'xmlns:xsi': xmlns.xsi,
    'xsi:schemaLocation': `${xmlns.wms} http://schemas.opengis.net/wms/1.3.0/capabilities_1_3_0.xsd`,
  };
  return xmlAnswer(
    element('WMS_Capabilities', { version: '1.3.0', updateSequence, xmlns: xmlns.wms, ...schema }, content),
  );
}

function rootLayer(request: SampleRequest, isOld: boolean): Markup {
  const nameOf = ({ name, qualifiedName }: Pick<SampleLayer, 'name' | 'qualifiedName'>): string =>
    request.scope.length > 0 ? name : qualifiedName;
  const entry = (layer: SampleLayer): Markup => {
    const styles = layer.styles.map(({ name: style }) => {
      const query = encodeQuery({
        service: 'WMS',
        request: 'GetLegendGraphic',
        format: 'image/png',
        layer: nameOf(layer),
        style,
      });
      const legend = element(
        'LegendURL',
        {},
        leaf('Format', 'image/png'),
        link(`${endpointOf(request, 'wms')}?${query}`),
      );
      return element('Style', {}, leaf('Name', style), leaf('Title', style.replace('_', ' ')), legend);
    });
    return element(
      'Layer',
      { queryable: 1, opaque: 0 },
      leaf('Name', nameOf(layer)),
      leaf('Title', layer.title),
      placeOf(isOld),
      styles,
    );
  };
  return element(
    'Layer',
    {},
    leaf('Title', title),
    placeOf(isOld),
    element(
      'Layer',
      { queryable: 1 },
      leaf('Name', nameOf(group)),
      leaf('Title', group.title),
      placeOf(isOld),
    ),
    layers.map(entry),
  );
}

function placeOf(isOld: boolean): Content {
  const key = isOld ? 'SRS' : 'CRS';
  const box = (
    crs: string | undefined,
    [minx, miny, maxx, maxy]: readonly number[],
    name = 'BoundingBox',
  ): Markup => element(name, { [key]: crs, minx, miny, maxx, maxy });
  const systems = ['EPSG:4326', 'EPSG:3857'].map((crs) => leaf(key, crs));
  if (isOld) return [systems, box(undefined, extent, 'LatLonBoundingBox'), box('EPSG:4326', extent)];
  const [west, south, east, north] = extent;
  const sides = {
    westBoundLongitude: west,
    eastBoundLongitude: east,
    southBoundLatitude: south,
    northBoundLatitude: north,
  };
  return [
    systems,
    leaf(key, 'CRS:84'),
    element(
      'EX_GeographicBoundingBox',
      {},
      Object.entries(sides).map(([side, degrees]) => leaf(side, degrees)),
    ),
    box('CRS:84', extent),
    box('EPSG:4326', swapBounds(extent)),
  ];
}

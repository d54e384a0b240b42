// Requests of a chosen size about the synthetic upstream's layers, for the tests of limits and for a benchmark.
import { circle } from './shapes.js';
import { getMapPath } from './synthetic-geoserver.js';

const wfs = '/geoserver/wfs';
const getFeature = 'service=WFS&version=2.0.0&request=GetFeature&typeNames=big:layer0';
const namespaces = `xmlns="http://www.opengis.net/wfs/2.0" xmlns:fes="http://www.opengis.net/fes/2.0"
  xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:big="http://fenceline.example/big"`;

export const listOf = (count: number, item: (index: number) => string, separator = '') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);

export const wfsXml = (operation: string, content: string) => ({
  path: wfs,
  xml: `<${operation} service="WFS" version="2.0.0" ${namespaces}>${content}</${operation}>`,
});

export const xmlFilter = (content: string) =>
  wfsXml('GetFeature', `<Query typeNames="big:layer0"><fes:Filter>${content}</fes:Filter></Query>`);

export const xmlEquals = (value: number) =>
  `<fes:PropertyIsEqualTo><fes:ValueReference>zone</fes:ValueReference><fes:Literal>${value}</fes:Literal></fes:PropertyIsEqualTo>`;

export const xmlIntersects = (geometry: string) =>
  `<fes:Intersects><fes:ValueReference>geom</fes:ValueReference>${geometry}</fes:Intersects>`;

export const gmlCircle = (vertices: number) =>
  `<gml:Polygon srsName="EPSG:4326"><gml:exterior><gml:LinearRing><gml:posList>${circle([10, 45], 4, vertices).replace(/POLYGON|[(),]/g, '')}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>`;

export const featuresWhere = (cql: string) => ({ path: wfs, body: `${getFeature}&cql_filter=${cql}` });

export const mapWhere = (cql: string) => ({
  path: '/geoserver/wms',
  body: `${getMapPath().split('?')[1]}&cql_filter=${cql}`,
});

export const mapOfLayers = (count: number) => ({
  path: getMapPath(listOf(count, (index) => `big:layer${index}`, ',')),
});

import type { Attribute } from '../../catalog/model.js';
import { gmlNamespaces } from '../../gml/write.js';
import { wfsNamespaces, type WfsVersion } from '../../ogc/wfs/version.js';
import { xmlns } from '../../xml/namespaces.js';
import { element, optionalElement as leaf, type Markup } from '../../xml/write.js';
import { layers, namespaceUri, workspace, type SampleLayer } from '../sample/layers.js';
import { extent } from '../sample/shapes.js';
import { gmlOf } from './features.js';
import {
  endpointOf,
  jsonAnswer,
  updateSequence,
  xmlAnswer,
  type Answer,
  type SampleRequest,
} from './model.js';

/** In version 1.1 or 2.0, which differ in little but their namespaces. */
export function wfsCapabilities(request: SampleRequest, asked: WfsVersion): Answer {
  const version = asked === '2.0.0' ? asked : '1.1.0';
  const isNew = version === '2.0.0';
  const parameter = (name: string, ...values: string[]): Markup => {
    const list = values.map((value) => leaf('ows:Value', value));
    return element('ows:Parameter', { name }, isNew ? element('ows:AllowedValues', {}, list) : list);
  };
  const get = element('ows:Get', { 'xlink:href': endpointOf(request, 'wfs') });
  const operation = (name: string, ...parameters: Markup[]): Markup =>
    element('ows:Operation', { name }, element('ows:DCP', {}, element('ows:HTTP', {}, get)), parameters);
  const paging = element(
    'ows:Constraint',
    { name: 'ImplementsResultPaging' },
    element('ows:NoValues'),
    leaf('ows:DefaultValue', 'TRUE'),
  );
  const attributes = {
    version,
    updateSequence,
    xmlns: wfsNamespaces[version],
    'xmlns:wfs': wfsNamespaces[version],
    'xmlns:ows': isNew ? xmlns.ows11 : xmlns.ows,
    'xmlns:ogc': xmlns.ogc,
    'xmlns:xlink': xmlns.xlink,
    [`xmlns:${workspace}`]: namespaceUri,
  };
  const root = element(
    'wfs:WFS_Capabilities',
    attributes,
    element(
      'ows:ServiceIdentification',
      {},
      leaf('ows:Title', 'Fenceline sample island'),
      leaf('ows:ServiceType', 'WFS'),
      leaf('ows:ServiceTypeVersion', version),
    ),
    element(
      'ows:OperationsMetadata',
      {},
      operation('GetCapabilities', parameter('AcceptVersions', '1.1.0', '2.0.0')),
      operation('DescribeFeatureType'),
      operation(
        'GetFeature',
        parameter('resultType', 'results', 'hits'),
        parameter('outputFormat', gmlOf[version].type, 'application/json'),
      ),
      isNew ? paging : undefined,
    ),
    element(
      'FeatureTypeList',
      {},
      layers.map((layer) => featureTypeOf(layer, version)),
    ),
  );
  return xmlAnswer(root, 'application/xml');
}

function featureTypeOf({ qualifiedName, title }: SampleLayer, version: WfsVersion): Markup {
  return element(
    'FeatureType',
    { [`xmlns:${workspace}`]: namespaceUri },
    leaf('Name', qualifiedName),
    leaf('Title', title),
    leaf(version === '2.0.0' ? 'DefaultCRS' : 'DefaultSRS', gmlOf[version].srsName),
    element(
      'ows:WGS84BoundingBox',
      {},
      leaf('ows:LowerCorner', extent.slice(0, 2).join(' ')),
      leaf('ows:UpperCorner', extent.slice(2).join(' ')),
    ),
  );
}

const localTypeOf = ({ type, geometryType }: Attribute): string =>
  geometryType ?? (type === 'integer' ? 'int' : 'string');
const typeOf = (attribute: Attribute): string =>
  `${attribute.geometryType ? 'gml' : 'xsd'}:${localTypeOf(attribute)}`;
const optional = { maxOccurs: 1, minOccurs: 0, nillable: true };

export function jsonSchemaOf(described: readonly SampleLayer[]): Answer {
  const featureTypes = described.map(({ name, detail }) => ({
    typeName: name,
    properties: detail.attributes.map((one) => ({
      name: one.name,
      ...optional,
      type: typeOf(one),
      localType: localTypeOf(one),
    })),
  }));
  return jsonAnswer({
    elementFormDefault: 'qualified',
    targetNamespace: namespaceUri,
    targetPrefix: workspace,
    featureTypes,
  });
}

export function xmlSchemaOf(described: readonly SampleLayer[], version: WfsVersion): Answer {
  const gml = gmlOf[version];
  const types = described.map(({ name, detail }) => {
    const columns = detail.attributes.map((one) =>
      element('xsd:element', {
        ...optional,
        name: one.name,
        type: typeOf(one) + (one.geometryType ? 'PropertyType' : ''),
      }),
    );
    const extension = element(
      'xsd:extension',
      { base: 'gml:AbstractFeatureType' },
      element('xsd:sequence', {}, columns),
    );
    const substitutionGroup = version === '2.0.0' ? 'gml:AbstractFeature' : 'gml:_Feature';
    return [
      element('xsd:complexType', { name: `${name}Type` }, element('xsd:complexContent', {}, extension)),
      element('xsd:element', { name, substitutionGroup, type: `${workspace}:${name}Type` }),
    ];
  });
  const attributes = {
    'xmlns:xsd': xmlns.xsd,
    'xmlns:gml': gmlNamespaces[gml.version],
    [`xmlns:${workspace}`]: namespaceUri,
    elementFormDefault: 'qualified',
    targetNamespace: namespaceUri,
  };
  return xmlAnswer(
    element(
      'xsd:schema',
      attributes,
      element('xsd:import', { namespace: gmlNamespaces[gml.version] }),
      types,
    ),
    gml.type,
  );
}

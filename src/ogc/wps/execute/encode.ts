import { xmlns } from '../../../xml/namespaces.js';
import { isElement, type XmlNode } from '../../../xml/tree.js';
import { type Content, element, type Markup, serialize } from '../../../xml/write.js';
import { type Execute, type InputData, type ResponseForm, type Source, wpsVersion } from '../model.js';
import { internalBase } from './references.js';

/** What goes in the place of each `features` and `coverage` source, once the proxy has read it. */
export type Fetched = ReadonlyMap<Source, InputData>;

const root = {
  service: 'WPS',
  version: wpsVersion,
  'xmlns:wps': xmlns.wps,
  'xmlns:ows': xmlns.ows11,
  'xmlns:xlink': xmlns.xlink,
};

export function executeElement({ process, inputs, form }: Execute<Source>, fetched: Fetched): Markup {
  return element(
    'wps:Execute',
    root,
    identifier(process),
    element(
      'wps:DataInputs',
      {},
      inputs.map((input) => element('wps:Input', {}, identifier(input.id), inputContent(input, fetched))),
    ),
    form && element('wps:ResponseForm', {}, formElement(form)),
  );
}

function identifier(id: string): Markup {
  return element('ows:Identifier', {}, id);
}

function inputContent({ traits, value }: InputData, fetched: Fetched): Markup {
  const { mimeType, encoding, schema, uom, dataType, crs, dimensions } = traits;
  const data = (content: Markup): Markup => element('wps:Data', {}, content);
  const reference = (href: string, body: Content, headers?: Content): Markup =>
    element(
      'wps:Reference',
      { mimeType, encoding, schema, 'xlink:href': href, method: body ? 'POST' : 'GET' },
      headers,
      body ? element('wps:Body', {}, body) : undefined,
    );
  switch (value.kind) {
    case 'literal':
      return data(element('wps:LiteralData', { uom, dataType }, value.text));
    case 'complex':
      return data(element('wps:ComplexData', { mimeType, encoding }, value.content.map(standalone)));
    case 'box': {
      const corners = [
        element('ows:LowerCorner', {}, value.lower),
        element('ows:UpperCorner', {}, value.upper),
      ];
      return data(element('wps:BoundingBoxData', { crs, dimensions }, corners));
    }
    case 'reference': {
      const headers = value.headers.map(({ attributes }) =>
        element('wps:Header', { key: attributes.key, value: attributes.value }),
      );
      return reference(value.href, value.body?.map(standalone), headers);
    }
    case 'process':
      return reference(`${internalBase}/wps`, executeElement(value.execute, fetched));
    case 'features':
    case 'coverage': {
      const read = fetched.get(value);
      return read ? inputContent(read, fetched) : data(element('wps:ComplexData'));
    }
  }
}

/** With the namespaces that it inherited, and without the schemas that the upstream would go and fetch. */
export function standalone(node: XmlNode): Markup {
  if (!isElement(node)) return serialize(node);
  const declarations = Object.entries(node.namespaces)
    .filter(([prefix]) => prefix !== 'xml')
    .map(([prefix, uri]): [string, string] => [prefix ? `xmlns:${prefix}` : 'xmlns', uri]);
  return serialize(
    withoutSchemas({ ...node, attributes: { ...Object.fromEntries(declarations), ...node.attributes } }),
  );
}

function withoutSchemas(node: XmlNode): XmlNode {
  if (!isElement(node)) return node;
  const attributes = Object.entries(node.attributes).filter(([name]) => !/schemaLocation$/i.test(name));
  return { ...node, attributes: Object.fromEntries(attributes), children: node.children.map(withoutSchemas) };
}

/** Never with lineage, which would repeat the inputs with the rules' filters in them. */
function formElement({ raw, outputs, store, status }: ResponseForm): Content {
  const written = outputs.map(({ id, traits: { mimeType, encoding, schema, uom, asReference } }) =>
    raw
      ? element('wps:RawDataOutput', { mimeType, encoding, schema, uom }, identifier(id))
      : element('wps:Output', { mimeType, encoding, schema, uom, asReference }, identifier(id)),
  );
  return raw ? written[0] : element('wps:ResponseDocument', { storeExecuteResponse: store, status }, written);
}

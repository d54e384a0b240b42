import type { Layer } from '../../catalog/model.js';
import { UpstreamError } from '../../upstream/model.js';
import { xmlns } from '../../xml/namespaces.js';
import { parseXml } from '../../xml/parse.js';
import { element, xmlDocument } from '../../xml/write.js';
import { replaceSections } from '../capabilities/sections.js';
import { canRead } from '../decision.js';
import type { Resolved } from '../resolve.js';
import { singlePart } from './query/limits.js';

interface JsonSchema {
  readonly featureTypes: readonly {
    readonly typeName: string;
    readonly properties: readonly {
      readonly name: string;
      readonly type: string;
      readonly localType: string;
    }[];
  }[];
}

export const emptySchema = xmlDocument(
  element('xsd:schema', { 'xmlns:xsd': xmlns.xsd, elementFormDefault: 'qualified' }),
);

/** Types of several workspaces come as a list of imports, each of which is asked for through the proxy in turn. */
export function limitXmlSchema(xml: string, types: readonly Resolved<Layer>[]): string {
  if (types.every(({ decision }) => !decision.attributes && !decision.clipArea)) return xml;
  const decisions = new Map(types.map(({ published, decision }) => [`${published.name}Type`, decision]));
  return replaceSections(xml, 'complexType', (complexType) => {
    const decision = decisions.get(nameOf(complexType));
    // A schema written by hand may name its types otherwise, and then nothing tells whose attributes they are.
    if (!decision) {
      throw new UpstreamError('BAD_ANSWER', `Cannot limit the schema type ${nameOf(complexType)}`);
    }
    return replaceSections(complexType, 'element', (attribute) => {
      if (!canRead(decision, nameOf(attribute))) return '';
      return decision.clipArea
        ? attribute.replace(/(?<=\stype="gml:)\w+(?=PropertyType")/, multipleOf)
        : attribute;
    }).replace(/\n[ \t]*(?=\r?\n)/g, '');
  });
}

export function limitJsonSchema(text: string, types: readonly Resolved<Layer>[]): JsonSchema {
  const schema = parseJsonSchema(text);
  const decisions = new Map(types.map(({ published, decision }) => [published.name, decision]));
  const featureTypes = schema.featureTypes.flatMap((type) => {
    const decision = decisions.get(type.typeName);
    if (!decision) return [];
    const properties = type.properties
      .filter(({ name }) => canRead(decision, name))
      // In GeoJSON a geometry becomes a multiple one only where the cut breaks it.
      .map((property) =>
        decision.clipArea && singlePart.test(property.localType)
          ? { ...property, type: 'gml:Geometry', localType: 'Geometry' }
          : property,
      );
    return { ...type, properties };
  });
  return { ...schema, featureTypes };
}

function parseJsonSchema(text: string): JsonSchema {
  try {
    return JSON.parse(text) as JsonSchema;
  } catch (cause) {
    throw new UpstreamError('BAD_ANSWER', `GeoServer's schema is not JSON: ${text.slice(-500)}`, { cause });
  }
}

/** In GML every geometry of a cut layer is written as a multiple one. */
function multipleOf(geometryType: string): string {
  return singlePart.test(geometryType) ? `Multi${geometryType}` : geometryType;
}

function nameOf(section: string): string {
  const startTag = /^<(?:[^>"]|"[^"]*")*?(?=\/?>)/.exec(section)?.[0];
  return parseXml(`${startTag}/>`).attributes.name ?? '';
}

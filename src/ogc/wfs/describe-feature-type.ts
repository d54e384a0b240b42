import type { Layer } from '../../catalog/model.js';
import { limits } from '../../limits.js';
import { childrenOf, textOf } from '../../xml/tree.js';
import { documentReply, fetchDocument } from '../capabilities/document.js';
import { flatList, isListable } from '../lists.js';
import type { OgcContext, OgcRequest, Operation, Plan } from '../model.js';
import { invalidParameter, Refusal } from '../refusal.js';
import type { Resolved } from '../resolve.js';
import { expectSuccess } from '../upstream-answer.js';
import { wfsPath } from './endpoint.js';
import { formatKey, outputFormatOf } from './formats.js';
import { groupsOf } from './get-feature/parse-kvp.js';
import { listedTypes } from './listing.js';
import { readBindings, readTypeName, resolveLayer, wfsAction, type TypeName } from './names.js';
import { optionsOf } from './options.js';
import { emptySchema, limitJsonSchema, limitXmlSchema } from './schema.js';
import { requireVersion, type WfsVersion } from './version.js';
import { withNamespacesOf } from './workspaces.js';

interface DescribePlan extends Plan {
  /** The types of each request. */
  readonly batches: readonly (readonly Resolved<Layer>[])[];
  readonly json: boolean;
}

const action = wfsAction('DescribeFeatureType');
const schemaFormats = {
  '2': 'XMLSCHEMA',
  '3.1': 'text/xml; subtype=gml/3.1.1',
  '3.2': 'application/gml+xml; version=3.2',
} as const;

export const describeFeatureType: Operation<DescribePlan> = {
  action,

  async plan(request, context) {
    const version = requireVersion(request);
    const outputFormat = schemaFormatOf(optionsOf(request).get('OUTPUTFORMAT'), version);
    const names = namesOf(request);
    const types =
      names.length > 0 ? await namedTypes(names, version, context) : await listedTypes(action, context);
    const json = outputFormat === 'application/json';
    // GDAL names all types at once, and one that cannot be asked for must not cost it the others.
    const listable = types.filter(({ published }) => isListable(published.qualifiedName));
    const batches = batchesOf(names.length === 1 ? types : listable, json);
    const requests = batches.map((batch) => {
      const typeName = flatList(
        'typeName',
        batch.map(({ published }) => published.qualifiedName),
      );
      return {
        path: wfsPath(context),
        params: { service: 'WFS', version, request: action.request, outputFormat, typeName },
      };
    });
    return {
      requests,
      steps: [{ kind: 'strip', summary: 'leave hidden attributes out of the schema' }],
      batches,
      json,
    };
  },

  async respond({ requests, batches, json }, context) {
    if (json) {
      const texts: string[] = [];
      for (const request of requests) {
        texts.push(await (await expectSuccess(await context.send(request))).text());
      }
      const schemas = texts.map((text, index) => limitJsonSchema(text, batches[index] ?? []));
      const featureTypes = schemas.flatMap((schema) => schema.featureTypes);
      return {
        status: 200,
        contentType: 'application/json',
        body: JSON.stringify({ ...schemas[0], featureTypes }),
      };
    }
    const [[request], [types = []]] = [requests, batches];
    if (!request) return { status: 200, contentType: 'text/xml', body: emptySchema };
    const document = await fetchDocument(request, context.send);
    const limited = limitXmlSchema(document.xml, types);
    const referred = limited.match(/(?<=\s(?:type|base|ref)=")[^\s":]+(?=:)/g) ?? [];
    const xml = withNamespacesOf(
      limited,
      new Set([...types.map(({ published }) => published.workspace), ...referred]),
    );
    return { ...documentReply({ ...document, xml }, context.links), contentType: document.contentType };
  },
};

/**
 * The JSON schema has local names only, so namesakes of two workspaces are asked for apart. No type makes
 * no request, to which GeoServer would answer with every type.
 */
function batchesOf(types: readonly Resolved<Layer>[], json: boolean): Resolved<Layer>[][] {
  const batches: Resolved<Layer>[][] = [];
  const seen = new Map<string, number>();
  for (const type of new Map(types.map((type) => [type.published.qualifiedName, type])).values()) {
    const index = json ? (seen.get(type.published.name) ?? 0) : 0;
    seen.set(type.published.name, index + 1);
    (batches[index] ??= []).push(type);
  }
  return batches;
}

function schemaFormatOf(name: string | undefined, version: WfsVersion): string | undefined {
  if (name === undefined) return undefined;
  if (formatKey(name) === 'xmlschema') return schemaFormats['2'];
  const format = outputFormatOf(name, version);
  if (format.kind === 'gml') return schemaFormats[format.version];
  if (format.kind === 'json') return format.name;
  throw invalidParameter('outputFormat', `no schema is served as ${name}`);
}

function namesOf({ xml, params }: OgcRequest): TypeName[] {
  if (xml) return childrenOf(xml, 'TypeName').map((name) => readTypeName(textOf(name), name.namespaces));
  const bindings = readBindings(params);
  return groupsOf(params.get('TYPENAME') ?? params.get('TYPENAMES'))
    .flat()
    .map((name) => readTypeName(name, bindings));
}

async function namedTypes(
  names: readonly TypeName[],
  version: WfsVersion,
  context: OgcContext,
): Promise<Resolved<Layer>[]> {
  // GDAL names every type of a workspace at once, so the catalog's size is a bound too.
  const limit = Math.max(limits.layers, context.catalog.layers.size);
  if (names.length > limit) throw new Refusal('TOO_LARGE', 'The request names too many feature types');
  const types: Resolved<Layer>[] = [];
  for (const name of names) {
    const resolved = await resolveLayer(name, { action, wants: 'metadata' }, context);
    if (!resolved) throw await notFound(name, version, context);
    types.push(resolved);
  }
  return types;
}

async function notFound(name: TypeName, version: WfsVersion, context: OgcContext): Promise<Refusal> {
  // GeoServer takes an unknown prefix for the default workspace's.
  const { catalog, access, scope } = context;
  let { uri } = name;
  for (const workspace of [scope.workspace ?? name.prefix, catalog.defaultWorkspace ?? '']) {
    if (!uri && catalog.namespaces.has(workspace) && (await access.seesWorkspace(action, workspace))) {
      uri = catalog.namespaces.get(workspace);
    }
  }
  return new Refusal('PARAMETER_INVALID', `Could not find type: ${uri ? `{${uri}}` : ''}${name.local}`, {
    locator: version === '2.0.0' ? action.request : undefined,
  });
}

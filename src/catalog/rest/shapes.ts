import { z } from 'zod';
import { groupModes } from '../../policy/model.js';

// GeoServer's JSON is a transcription of XML: an empty element is "", a list of one is a bare item,
// and text that looks like a number or a boolean is one.
const text = z.union([z.string(), z.number(), z.boolean()]).transform(String);

function orEmpty<T>(shape: z.ZodType<T>): z.ZodType<T | undefined> {
  return z.preprocess((value) => (value === '' || value === null ? undefined : value), shape.optional());
}

/** `{ key: [item, …] }` in any of its forms. */
function listOf<T>(key: string, item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((holder) => {
    const items: unknown = holder instanceof Object ? Reflect.get(holder, key) : undefined;
    return items === undefined ? [] : [items].flat();
  }, z.array(item));
}

const reference = z.object({ name: text, workspace: text.optional(), href: z.string().optional() });
export type Reference = z.infer<typeof reference>;

// A cascaded layer's style may have no name.
const styleReference = orEmpty(reference.extend({ name: text.default('') }));

export const layerList = z.object({ layers: listOf('layer', reference) });
export const groupList = z.object({ layerGroups: listOf('layerGroup', reference) });
export const namespaceList = z.object({ namespaces: listOf('namespace', reference) });
export const namespace = z.object({ namespace: z.object({ prefix: text, uri: text }) });

const settings = orEmpty(z.object({ proxyBaseUrl: text.optional() }));
export const globalSettings = z.object({ global: z.object({ settings, updateSequence: text.optional() }) });
export const workspaceSettings = z.object({ settings });

// An empty member stands for a style group: an SLD that names its own layers.
const members = listOf('published', orEmpty(reference.extend({ '@type': z.string().optional() })));
const styles = listOf('style', styleReference);
export type Members = z.infer<typeof members>;

export const group = z.object({
  layerGroup: z.object({
    mode: z.enum(groupModes).default('SINGLE'),
    publishables: members,
    styles,
    rootLayer: orEmpty(reference),
    rootLayerStyle: styleReference,
    layerGroupStyles: listOf('LayerGroupStyle', z.object({ name: text, layers: members, styles })),
  }),
});

export const layer = z.object({
  layer: z.object({
    type: z.string(),
    defaultStyle: styleReference,
    styles,
    queryable: z.boolean().default(true),
  }),
});

const dimension = z.object({
  enabled: z.boolean().optional(),
  attribute: text.optional(),
  endAttribute: text.optional(),
});

const attribute = z.object({
  name: text,
  binding: z.string().default(''),
  minOccurs: z.number().default(0),
  nillable: z.boolean().default(true),
});

const resourceBody = z.object({
  srs: text.optional(),
  nativeFormat: text.optional(),
  latLonBoundingBox: z
    .object({ minx: z.number(), miny: z.number(), maxx: z.number(), maxy: z.number() })
    .optional()
    .catch(undefined),
  metadata: listOf('entry', z.looseObject({ '@key': text.optional(), dimensionInfo: orEmpty(dimension) })),
  attributes: listOf('attribute', attribute),
});
export type Resource = z.infer<typeof resourceBody>;

/** Its one key names the kind: `featureType`, `coverage`, `wmsLayer` or `wmtsLayer`. */
export const resource = z.record(z.string(), resourceBody);

import { xmlns } from '../../../xml/namespaces.js';
import { childrenOf, textOf } from '../../../xml/tree.js';
import { element, Markup, serialize, xmlDocument, type Content } from '../../../xml/write.js';
import type { OgcContext, Operation, Plan, Reply } from '../../model.js';
import { storedQueryIdOf } from '../get-feature/parse-kvp.js';
import { listedTypes } from '../listing.js';
import { wfsAction } from '../names.js';
import { wfsNamespaces } from '../version.js';
import { byIdQueryIds, unknownStoredQuery, visibleStoredQueries, type StoredQuery } from './definitions.js';

interface StoredQueriesPlan extends Plan {
  readonly queries: readonly StoredQuery[];
}

const steps = [{ kind: 'filter', summary: 'leave out stored queries that name what is hidden' }];

export const listStoredQueries: Operation<StoredQueriesPlan> = {
  action: wfsAction('ListStoredQueries'),

  async plan(_request, context) {
    return { requests: [], steps, queries: await visibleStoredQueries(this.action.request, context) };
  },

  async respond({ queries }, context) {
    const layers = (await listedTypes(this.action, context)).map(({ published }) => published);
    const entries = queries.map(({ id, description }) => {
      const declared = childrenOf(description, 'QueryExpressionText').flatMap(
        ({ attributes }) => attributes.returnFeatureTypes?.match(/\S+/g) ?? [],
      );
      const returned =
        byIdQueryIds.includes(id) || declared.length === 0
          ? layers.map((layer) => layer.qualifiedName)
          : declared;
      return element(
        'wfs:StoredQuery',
        { id },
        childrenOf(description, 'Title').map((title) =>
          element('wfs:Title', { 'xml:lang': title.attributes['xml:lang'] }, textOf(title)),
        ),
        returned.map((name) => element('wfs:ReturnFeatureType', {}, name)),
      );
    });
    const workspaces = [
      ...layers.map((layer) => layer.workspace),
      ...queries.flatMap((query) => query.workspaces),
    ];
    return storedQueryReply('ListStoredQueriesResponse', entries, workspaces, context);
  },
};

export const describeStoredQueries: Operation<StoredQueriesPlan> = {
  action: wfsAction('DescribeStoredQueries'),

  async plan({ xml, params }, context) {
    const ids = xml
      ? childrenOf(xml, 'StoredQueryId').map(textOf)
      : (storedQueryIdOf(params)?.split(',') ?? []);
    const visible = await visibleStoredQueries(this.action.request, context);
    const named = [...new Set(ids)].map((id) => {
      const query = visible.find((query) => query.id === id);
      if (!query) throw unknownStoredQuery(id);
      return query;
    });
    return { requests: [], steps, queries: ids.length > 0 ? named : visible };
  },

  async respond({ queries }, context) {
    const descriptions = queries.map(({ description, workspaces }) => {
      const { xml } = serialize(description);
      return new Markup(withoutWorkspaces(xml, workspaces, context));
    });
    return storedQueryReply(
      'DescribeStoredQueriesResponse',
      descriptions,
      queries.flatMap((query) => query.workspaces),
      context,
    );
  },
};

/** A query's text keeps the prefixes that its author chose, so declarations go by their URI. */
function withoutWorkspaces(xml: string, kept: readonly string[], { catalog }: OgcContext): string {
  const hidden = new Set(catalog.namespaces.values());
  for (const workspace of kept) hidden.delete(catalog.namespaces.get(workspace) ?? '');
  return xml.replace(/ xmlns:[^\s=]+="([^"]*)"/g, (declaration, uri: string) =>
    hidden.has(uri) ? '' : declaration,
  );
}

function storedQueryReply(
  root: string,
  content: Content,
  workspaces: readonly string[],
  context: OgcContext,
): Reply {
  const attributes = {
    ...Object.fromEntries(workspaces.map((name) => [`xmlns:${name}`, context.catalog.namespaces.get(name)])),
    'xmlns:wfs': wfsNamespaces['2.0.0'],
    'xmlns:fes': xmlns.fes,
    'xmlns:gml': xmlns.gml32,
    'xmlns:ows': xmlns.ows11,
    'xmlns:xlink': xmlns.xlink,
    'xmlns:xs': xmlns.xsd,
    'xmlns:xsi': xmlns.xsi,
    'xsi:schemaLocation': `${wfsNamespaces['2.0.0']} ${context.links.base}/schemas/wfs/2.0/wfs.xsd`,
  };
  return {
    status: 200,
    contentType: 'text/xml',
    body: xmlDocument(element(`wfs:${root}`, attributes, content)),
  };
}

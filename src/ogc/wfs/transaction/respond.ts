import { xmlns } from '../../../xml/namespaces.js';
import { childOf, textOf, type XmlElement } from '../../../xml/tree.js';
import { element, xmlDocument, type Attributes, type Content, type Markup } from '../../../xml/write.js';
import type { Links } from '../../links.js';
import type { Reply } from '../../model.js';
import { wfsNamespaces, type WfsVersion } from '../version.js';
import { idsIn } from './exchange.js';
import type { BoundEdit, TransactionRequest } from './model.js';

// The upstream answers in one version. These say the same in the client's, as GeoServer would.

interface Listed {
  readonly id: string;
  readonly handle?: string;
}

const schemas: Readonly<Record<WfsVersion, string>> = {
  '1.0.0': 'wfs/1.0.0/WFS-transaction.xsd',
  '1.1.0': 'wfs/1.1.0/wfs.xsd',
  '2.0.0': 'wfs/2.0/wfs.xsd',
};

export function transactionReply(
  { version, handle }: TransactionRequest,
  edits: readonly BoundEdit[],
  answer: XmlElement,
  links: Links,
): Reply {
  const inserted = withHandles(idsIn(childOf(answer, 'InsertResults')), edits);
  // The older schemas require an inserted feature, so GeoServer makes one up.
  const insertedOrNone = inserted.length > 0 ? inserted : [{ id: 'none' }];
  const list = (name: string, features: readonly Listed[]): Markup[] =>
    features.map(({ id, handle }) => element(name, { handle }, idElement(id, version)));
  if (version === '1.0.0') {
    const result = element(
      'wfs:TransactionResult',
      { handle },
      element('wfs:Status', {}, element('wfs:SUCCESS')),
    );
    return reply(
      'WFS_TransactionResponse',
      { version },
      [list('wfs:InsertResult', insertedOrNone), result],
      version,
      links,
    );
  }

  const reached = (kind: BoundEdit['kind']): Listed[] =>
    edits.flatMap((edit) =>
      edit.kind === kind ? (edit.rows ?? []).map((id) => ({ id, handle: edit.handle })) : [],
    );
  const totalOf = (name: string): number => Number(textOf(childOf(answer, 'TransactionSummary', name)));
  const replaced = version === '2.0.0' ? Math.min(reached('Replace').length, totalOf('totalUpdated')) : 0;
  const summary = element(
    'wfs:TransactionSummary',
    {},
    element('wfs:totalInserted', {}, totalOf('totalInserted')),
    element('wfs:totalUpdated', {}, totalOf('totalUpdated') - replaced),
    version === '2.0.0' ? element('wfs:totalReplaced', {}, replaced) : undefined,
    element('wfs:totalDeleted', {}, totalOf('totalDeleted')),
  );
  const results = (name: string, features: readonly Listed[]): Content =>
    features.length > 0 ? element(`wfs:${name}Results`, {}, list('wfs:Feature', features)) : undefined;
  const content =
    version === '1.1.0'
      ? [element('wfs:TransactionResults'), results('Insert', insertedOrNone)]
      : [
          results('Insert', inserted),
          results('Update', reached('Update')),
          results('Replace', reached('Replace')),
        ];
  return reply('TransactionResponse', { version }, [summary, content], version, links);
}

/** GeoServer lists new ids by type, and clients pair them with their features by position. */
function withHandles(ids: readonly string[], edits: readonly BoundEdit[]): Listed[] {
  const inserts = edits.filter(({ kind }) => kind === 'Insert');
  const names = new Set(inserts.map(({ type }) => type.layer.name));
  // An id that names no type, such as a shapefile's `new0`, waits under the empty name.
  const waiting = new Map<string, string[]>(['', ...names].map((name) => [name, []]));
  for (const id of ids.toReversed()) {
    (waiting.get(id.slice(0, id.lastIndexOf('.'))) ?? waiting.get(''))?.push(id);
  }
  return inserts.flatMap(({ type, handle }) => {
    const id = waiting.get(type.layer.name)?.pop() ?? waiting.get('')?.pop();
    return id === undefined ? [] : [{ id, handle }];
  });
}

export function lockReply(
  lockId: string,
  answer: XmlElement | undefined,
  version: WfsVersion,
  links: Links,
): Reply {
  const lists = ['FeaturesLocked', 'FeaturesNotLocked'].map((name) => {
    const ids = idsIn(childOf(answer, name));
    return ids.length > 0
      ? element(
          `wfs:${name}`,
          {},
          ids.map((id) => idElement(id, version)),
        )
      : undefined;
  });
  if (version === '2.0.0') return reply('LockFeatureResponse', { lockId }, lists, version, links);
  const root = version === '1.0.0' ? 'WFS_LockFeatureResponse' : 'LockFeatureResponse';
  return reply(root, {}, [element('wfs:LockId', {}, lockId), lists], version, links);
}

function idElement(id: string, version: WfsVersion): Markup {
  return version === '2.0.0' ? element('fes:ResourceId', { rid: id }) : element('ogc:FeatureId', { fid: id });
}

function reply(
  name: string,
  attributes: Attributes,
  content: Content,
  version: WfsVersion,
  links: Links,
): Reply {
  const root = {
    ...attributes,
    'xmlns:wfs': wfsNamespaces[version],
    ...(version === '2.0.0' ? { 'xmlns:fes': xmlns.fes } : { 'xmlns:ogc': xmlns.ogc }),
    'xmlns:xsi': xmlns.xsi,
    'xsi:schemaLocation': `${wfsNamespaces[version]} ${links.base}/schemas/${schemas[version]}`,
  };
  const contentType = version === '1.0.0' ? 'text/xml' : 'application/xml';
  return { status: 200, contentType, body: xmlDocument(element(`wfs:${name}`, root, content)) };
}

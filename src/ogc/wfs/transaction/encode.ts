import { allOf } from '../../../filter/build.js';
import type { Filter } from '../../../filter/model.js';
import { verbatim, writeFilter } from '../../../filter/xml/write.js';
import { gmlNamespaces, writeGeometry } from '../../../gml/write.js';
import { limits } from '../../../limits.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { xmlns } from '../../../xml/namespaces.js';
import { element, xmlDocument, type Attributes, type Content, type Markup } from '../../../xml/write.js';
import type { OgcContext } from '../../model.js';
import { Refusal } from '../../refusal.js';
import { wfsPath } from '../endpoint.js';
import type { FeatureType } from '../names.js';
import { wfsNamespaces } from '../version.js';
import type { Assignment, BoundEdit, TransactionRequest } from './model.js';

/**
 * Every edit and lock goes upstream in this version. 1.0 reports no counts and gives all locks one id, and
 * 2.0 has no arithmetic, and a Replace that can address the wrong layer.
 */
export const upstreamVersion = '1.1.0';

export function transactionRequest(
  { lockId, releaseAction }: TransactionRequest,
  edits: readonly BoundEdit[],
  context: OgcContext,
): UpstreamRequest {
  let size = 0;
  const actions = edits.map((edit) => {
    const action = writeAction(edit, context);
    size += action.xml.length;
    if (size <= limits.bufferedBytes) return action;
    throw new Refusal(
      'TOO_LARGE',
      'The transaction is too large with your limits added: save fewer edits at once',
    );
  });
  const lock = lockId === undefined ? undefined : element('wfs:LockId', {}, lockId);
  return writeRequest('Transaction', { releaseAction }, [lock, actions], context);
}

export interface LockOrder {
  /** GeoServer makes the handle the lock's id. */
  readonly handle: string;
  /** In minutes. */
  readonly expiry: number;
  readonly lockAction?: 'ALL' | 'SOME';
}

export function lockRequest(
  order: LockOrder,
  locks: readonly { type: FeatureType; filter: Filter }[],
  context: OgcContext,
): UpstreamRequest {
  const content = locks.map(({ type, filter }) =>
    element('wfs:Lock', naming(type, context), selecting(filter)),
  );
  return writeRequest('LockFeature', { ...order }, content, context);
}

function writeRequest(
  operation: string,
  attributes: Attributes,
  content: Content,
  context: OgcContext,
): UpstreamRequest {
  const namespaces = {
    'xmlns:wfs': wfsNamespaces[upstreamVersion],
    'xmlns:gml': gmlNamespaces['3.1'],
    'xmlns:xsi': xmlns.xsi,
  };
  const root = element(
    `wfs:${operation}`,
    { ...namespaces, service: 'WFS', version: upstreamVersion, ...attributes },
    content,
  );
  return { path: wfsPath(context), xml: xmlDocument(root), write: true };
}

/** The prefix is the proxy's own, as a workspace may be called `gml`. */
function naming({ layer }: FeatureType, { catalog }: OgcContext): { 'xmlns:f'?: string; typeName: string } {
  return { 'xmlns:f': catalog.namespaces.get(layer.workspace), typeName: `f:${layer.name}` };
}

function selecting(filter: Filter): Markup {
  return writeFilter(filter, '1.1');
}

function writeAction(
  { kind, type, id, assignments, filter, guards }: BoundEdit,
  context: OgcContext,
): Markup {
  const named = naming(type, context);
  if (kind === 'Delete') return element('wfs:Delete', named, selecting(filter));
  if (kind === 'Insert') {
    const { typeName, ...namespace } = named;
    const values = assignments.map(({ attribute, sent }) =>
      element(`f:${attribute.name}`, { 'xsi:nil': sent === null || undefined }, writeValue(sent)),
    );
    const idgen = id === undefined ? undefined : 'UseExisting';
    return element('wfs:Insert', { ...namespace, idgen }, element(typeName, { 'gml:id': id }, values));
  }
  const properties = assignments.map(({ attribute, sent }) =>
    element(
      'wfs:Property',
      {},
      element('wfs:Name', {}, attribute.name),
      sent === null ? undefined : element('wfs:Value', {}, writeValue(sent)),
    ),
  );
  const conditions = guards.map((guard) => guard.filter);
  return element('wfs:Update', named, properties, selecting(allOf(filter, conditions)));
}

function writeValue(sent: Assignment['sent']): Markup | undefined {
  if (sent === null) return undefined;
  if (typeof sent === 'string') return verbatim(sent);
  return writeGeometry(sent.geometry, {
    version: '3.1',
    srsName: sent.srid === undefined ? undefined : `EPSG:${sent.srid}`,
  });
}

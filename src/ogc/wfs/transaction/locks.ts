import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { allOf, idFilter } from '../../../filter/build.js';
import { limits } from '../../../limits.js';
import type { Action } from '../../../policy/model.js';
import type { UpstreamRequest } from '../../../upstream/model.js';
import { childOf, isElement } from '../../../xml/tree.js';
import { element, xmlDocument } from '../../../xml/write.js';
import type { OgcContext, OgcRequest, Operation, SingleRequestPlan } from '../../model.js';
import { invalidParameter, Refusal } from '../../refusal.js';
import { wfsPath } from '../endpoint.js';
import { parseFeatureRequest } from '../get-feature/parse.js';
import { planFeatures, queriesOf } from '../get-feature/plan.js';
import { collectionRewriter, streamFeatures } from '../get-feature/respond.js';
import { wfsAction } from '../names.js';
import { optionsOf } from '../options.js';
import type { FeatureRequest, Query } from '../query/model.js';
import { requireVersion, wfsNamespaces, type WfsVersion } from '../version.js';
import { bindClientFilter, editableRows, requireEditable } from './editable.js';
import { lockRequest, type LockOrder } from './encode.js';
import { idsIn, sendWrite } from './exchange.js';
import { allOrSome, tooManyFeatures } from './parse.js';
import { lockReply } from './respond.js';
import { readIds, type RowQuery } from './rows.js';

// A lock keeps others from editing, so it needs the right to edit.

interface LockPlan extends SingleRequestPlan {
  readonly version: WfsVersion;
  readonly lockId: string;
}

interface LockingReadPlan extends LockPlan {
  readonly read: FeatureRequest & { readonly queries: readonly Query[] };
}

/** GeoServer would keep a lock with no expiry for ever. */
const defaultExpiryMinutes = 5;

export const lockFeature: Operation<LockPlan> = {
  action: wfsAction('LockFeature'),

  async plan(request, context) {
    const version = requireVersion(request);
    const order = readOrder(request);
    const renewed = version === '2.0.0' ? optionsOf(request).get('LOCKID') : undefined;
    if (renewed !== undefined) {
      return { requests: [renewal(renewed, order, context)], steps: [], version, lockId: renewed };
    }
    const queries = await queriesOf(
      parseFeatureRequest(withLocksAsQueries(request), context.settings),
      context,
    );
    const locks = await lockableRows(queries, version, lockFeature.action, context);
    return { requests: [lockRequest(order, locks, context)], steps: [], version, lockId: order.handle };
  },

  async respond({ requests, version, lockId }, context) {
    return lockReply(
      lockId,
      await sendWrite(requests[0], 'LockFeatureResponse', context),
      version,
      context.links,
    );
  },
};

/** A lock, and then an ordinary read of what it got. GeoServer's own operation cannot be given a secret id. */
export const getFeatureWithLock: Operation<LockingReadPlan> = {
  action: wfsAction('GetFeatureWithLock'),

  async plan(request, context) {
    const { action } = getFeatureWithLock;
    const order = readOrder(request);
    const parsed = parseFeatureRequest(request, context.settings);
    if (parsed.hits) throw invalidParameter('resultType', 'a lock needs results');
    const read = { ...parsed, queries: await queriesOf(parsed, context) };
    const rows = await lockableRows(read.queries, read.version, action, context);
    // Whatever would refuse the read must do so before anything is locked.
    const { format, steps, queries } = await planFeatures(read, action, context);
    if (format.kind !== 'gml') throw invalidParameter('outputFormat', 'only GML can carry the id of a lock');

    const ids = await readIds(
      rows.map((one, at) => ({ ...one, sortBy: queries[at]?.asked.sortBy })),
      context,
      read,
    );
    if (ids.length > limits.editedFeatures) throw tooManyFeatures();
    const locks = rows.map(({ type, filter }) => ({ type, filter: allOf(filter, idFilter(ids)) }));
    return {
      requests: [lockRequest(order, locks, context)],
      steps,
      version: read.version,
      lockId: order.handle,
      read,
    };
  },

  async respond({ requests, read, lockId }, context) {
    const answer = await sendWrite(requests[0], 'LockFeatureResponse', context);
    const locked = idFilter(idsIn(childOf(answer, 'FeaturesLocked')));
    const queries = read.queries.map((query: Query) => ({ ...query, filter: allOf(query.filter, locked) }));
    const whole = { ...read, queries, count: undefined, startIndex: undefined };
    const plan = await planFeatures(whole, getFeatureWithLock.action, context);
    const reply = await streamFeatures(plan, collectionRewriter(plan, {}, context), context);
    const chunks = reply.body instanceof Readable ? reply.body : [reply.body as Buffer];
    return { ...reply, body: Readable.from(withLockId(chunks, lockId), { objectMode: false }) };
  },
};

/** The id is random, since whoever knows it can use the lock. */
function readOrder(request: OgcRequest): LockOrder {
  const options = optionsOf(request);
  const perMinute = requireVersion(request) === '2.0.0' ? 60 : 1;
  const expiry = Math.ceil((options.integer('EXPIRY') ?? 0) / perMinute) || defaultExpiryMinutes;
  return { handle: randomUUID(), expiry, lockAction: allOrSome(options, 'lockAction') };
}

/** Before 2.0, the queries of a LockFeature are called `Lock`. */
function withLocksAsQueries(request: OgcRequest): OgcRequest {
  if (!request.xml) return request;
  const children = request.xml.children.map((node) =>
    isElement(node) && node.name === 'Lock' ? { ...node, name: 'Query' } : node,
  );
  return { ...request, xml: { ...request.xml, children } };
}

async function lockableRows(
  queries: readonly Query[],
  version: WfsVersion,
  action: Action,
  context: OgcContext,
): Promise<RowQuery[]> {
  const rows: RowQuery[] = [];
  for (const { names, filter } of queries) {
    const [name, joined] = names;
    if (!name || joined) {
      throw new Refusal('OPERATION_UNSUPPORTED', 'A join cannot be locked', { locator: 'typeNames' });
    }
    const type = await requireEditable(name, action, context);
    rows.push({ type, filter: editableRows(bindClientFilter(filter, type, version), type) });
  }
  return rows;
}

/** Only 2.0 can extend a lock. */
function renewal(lockId: string, { expiry }: LockOrder, context: OgcContext): UpstreamRequest {
  const version = '2.0.0';
  const root = element('LockFeature', {
    xmlns: wfsNamespaces[version],
    service: 'WFS',
    version,
    lockId,
    expiry: expiry * 60,
  });
  return { path: wfsPath(context), xml: xmlDocument(root), write: true };
}

async function* withLockId(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  lockId: string,
): AsyncGenerator<Buffer> {
  const root = 'FeatureCollection';
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    const end = head.indexOf(root) + root.length;
    if (end < root.length) continue;
    yield Buffer.concat([head.subarray(0, end), Buffer.from(` lockId="${lockId}"`), head.subarray(end)]);
    head = undefined;
  }
  if (head) yield head;
}

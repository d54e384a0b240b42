import type { FastifyInstance } from 'fastify';
import { readBatch } from '../../documents/batch/read.js';
import type { Store } from '../../store/model.js';
import { backupAnswer } from '../geofence/standalone/backup.js';
import { restore } from '../geofence/standalone/restore.js';
import { batch } from '../geofence/standalone/schemas.js';
import { jsonAnswer } from '../http/answer.js';
import { route } from '../http/route.js';
import { integer, record, xmlOrJson, xmlText } from '../openapi/schema.js';

/** The standalone API's backup and restore, within reach of the session cookie. */
export function backupRoutes(app: FastifyInstance, store: Store): void {
  const read = {
    summary: 'Back up everything but administrators, keys and ACLs',
    responses: { 200: xmlText('A batch of inserts', batch) },
  };
  route(app, ['GET', '/backup'], read, () => backupAnswer(store.snapshot));

  const counts = record({ rules: integer(), users: integer(), groups: integer(), instances: integer() });
  const replace = {
    summary: 'Restore a backup, all or nothing',
    body: xmlOrJson(batch),
    responses: {
      200: { description: 'What the store now holds', content: { 'application/json': counts } },
      404: 'The backup refers to something that it does not hold',
      409: 'The backup holds a duplicate',
    },
  };
  route(app, ['PUT', '/backup'], replace, async (call) => {
    const operations = await readBatch(await call.body());
    await store.write(call.actor, (tx) => restore(tx, operations));
    const { policy, users, groups, instances } = store.snapshot;
    return jsonAnswer({
      rules: policy.rules.size,
      users: users.size,
      groups: groups.size,
      instances: instances.size,
    });
  });
}

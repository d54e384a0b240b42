import type { FastifyInstance } from 'fastify';
import { readBatch } from '../../../documents/batch/read.js';
import { runBatch } from '../../../documents/batch/run.js';
import { backupOrder } from '../../../documents/standalone/backup.js';
import type { Store } from '../../../store/model.js';
import { emptyAnswer, textAnswer } from '../../http/answer.js';
import { route } from '../../http/route.js';
import { plainText, text, xmlOrJson, xmlText } from '../../openapi/schema.js';
import { backupAnswer } from './backup.js';
import type { StandaloneOptions } from './context.js';
import { edits } from './edits.js';
import { entityRoutes } from './entity-routes.js';
import { restore } from './restore.js';
import { ruleRoutes } from './rule-routes.js';
import { batch } from './schemas.js';

const batchErrors = {
  404: 'An operation refers to something that does not exist',
  409: 'An operation makes a duplicate, or deletes what a rule names',
};

/** The API of a standalone GeoFence server. */
export function standaloneRoutes(app: FastifyInstance, options: StandaloneOptions): void {
  const { store } = options;
  entityRoutes(app, options);
  ruleRoutes(app, options);
  configRoutes(app, store);

  const exec = {
    summary: 'Run operations in order, all or none',
    body: xmlOrJson(batch),
    responses: { 200: plainText('OK', text()), ...batchErrors },
  };
  route(app, ['POST', '/batch/exec'], exec, async (call) => {
    const operations = await readBatch(await call.body());
    await store.write(call.actor, (tx) => runBatch(tx, operations, edits));
    return textAnswer('OK\n');
  });
}

function configRoutes(app: FastifyInstance, store: Store): void {
  const responses = { 200: xmlText('A batch of inserts', batch) };
  const whole = { summary: 'Back up everything but administrators and ACLs', responses };
  route(app, ['GET', '/config/backup'], whole, () => backupAnswer(store.snapshot));
  for (const service of backupOrder) {
    route(app, ['GET', `/config/backup/${service}`], { summary: `Back up the ${service}`, responses }, () =>
      backupAnswer(store.snapshot, [service]),
    );
  }

  const replace = {
    summary: 'Clean up and run a batch, all or nothing',
    body: xmlOrJson(batch),
    responses: { 200: xmlText('A backup of the result', batch), ...batchErrors },
  };
  route(app, ['PUT', '/config/restore'], replace, async (call) => {
    const operations = await readBatch(await call.body());
    await store.write(call.actor, (tx) => restore(tx, operations));
    return backupAnswer(store.snapshot);
  });

  const cleanup = { summary: 'Delete everything but administrators and ACLs', responses: { 200: 'Deleted' } };
  route(app, ['PUT', '/config/cleanup'], cleanup, async (call) => {
    await store.write(call.actor, (tx) => tx.cleanup());
    return emptyAnswer;
  });
}

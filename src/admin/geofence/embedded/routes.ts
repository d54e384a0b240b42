import type { FastifyInstance } from 'fastify';
import { readBatch } from '../../../documents/batch/read.js';
import { runBatch } from '../../../documents/batch/run.js';
import { adminRuleCodec, ruleCodec } from '../../../documents/embedded/codec.js';
import type { Store } from '../../../store/model.js';
import { emptyAnswer, textAnswer } from '../../http/answer.js';
import { route } from '../../http/route.js';
import { plainText, text } from '../../openapi/schema.js';
import { duplicateRule, noSuchRule } from '../rule-docs.js';
import { editsOf, readRoutes, writeRoutes } from './rule-routes.js';
import { batch } from './schemas.js';

export interface EmbeddedOptions {
  readonly store: Store;
  /** The instance name that rules match. */
  readonly instance?: string;
}

const edits = { rules: editsOf(ruleCodec), adminrules: editsOf(adminRuleCodec) };

/** The API of the GeoFence that is embedded in GeoServer. */
export function embeddedRoutes(
  app: FastifyInstance,
  { store, instance = 'default-gs' }: EmbeddedOptions,
): void {
  readRoutes(app, store, ruleCodec);
  writeRoutes(app, store, ruleCodec);
  readRoutes(app, store, adminRuleCodec);
  writeRoutes(app, store, adminRuleCodec);
  cacheRoutes(app, store);

  const exec = {
    summary: 'Run operations in order, all or none',
    body: batch,
    responses: { 200: 'All were applied', 404: noSuchRule, 409: duplicateRule },
  };
  route(app, ['POST', '/batch/exec'], exec, async (call) => {
    const operations = await readBatch(await call.body());
    await store.write(call.actor, (tx) => runBatch(tx, operations, edits));
    return emptyAnswer;
  });

  const info = { summary: 'Read the instance name', responses: { 200: plainText('The name', text()) } };
  route(app, ['GET', '/info'], info, () => textAnswer(instance));
}

function cacheRoutes(app: FastifyInstance, store: Store): void {
  const invalidate = {
    summary: 'Catch up with what other proxies have written',
    description: 'No cache holds an old decision, so clients need not call this.',
    responses: { 200: plainText('OK', text()) },
  };
  for (const method of ['GET', 'PUT', 'POST'] as const) {
    route(app, [method, '/ruleCache/invalidate'], invalidate, async () => {
      await store.refresh();
      return textAnswer('OK');
    });
  }

  const info = {
    summary: 'Count the rules in memory',
    responses: { 200: plainText('A line for each list', text()) },
  };
  route(app, ['GET', '/ruleCache/info'], info, () => {
    const { revision, policy } = store.snapshot;
    return textAnswer(
      `RuleStats[ size:${policy.rules.size} revision:${revision} ]\n` +
        `AdminAuthStats[ size:${policy.adminRules.size} revision:${revision} ]\n`,
    );
  });
}

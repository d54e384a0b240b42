import type { FastifyInstance } from 'fastify';
import { textAnswer } from './http/answer.js';
import { route } from './http/route.js';
import { plainText, text } from './openapi/schema.js';

export interface OperationsOptions {
  /** Whether policy and catalog are loaded. */
  readonly ready?: () => boolean;
  /** In Prometheus's text format. */
  readonly metrics?: () => string | Promise<string>;
}

export function operationsRoutes(app: FastifyInstance, { ready, metrics }: OperationsOptions): void {
  const healthDoc = { summary: 'Tell that the process runs', responses: { 200: plainText('ok', text()) } };
  route(app, ['GET', '/healthz'], { ...healthDoc, public: true }, () => textAnswer('ok\n'));

  const readyDoc = {
    summary: 'Tell whether policy and catalog are loaded',
    responses: { 200: plainText('ready', text()), 503: 'Not ready' },
  };
  route(app, ['GET', '/readyz'], { ...readyDoc, public: true }, () =>
    (ready?.() ?? true) ? textAnswer('ready\n') : { ...textAnswer('not ready\n'), status: 503 },
  );

  if (!metrics) return;
  const metricsDoc = { summary: 'Read the metrics', responses: { 200: plainText('For Prometheus', text()) } };
  route(app, ['GET', '/metrics'], metricsDoc, async () => ({
    type: 'text/plain; version=0.0.4',
    body: await metrics(),
  }));
}

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Reply } from '../ogc/model.js';
import { messageOf } from '../text/input-error.js';
import { Cancellation } from '../upstream/cancellation.js';
import { UpstreamError } from '../upstream/model.js';
import { ClientRequest } from './client-request.js';
import { applyCors } from './cors.js';
import { failureReply } from './failures.js';
import { nextTurn } from './next-turn.js';
import { serveOtherPath } from './other-paths.js';
import { outcomeOf } from './outcome.js';
import type { ProxyParts } from './parts.js';
import { runPipeline } from './pipeline.js';
import { writeReply } from './reply.js';
import { routeOf } from './route.js';

/** The socket's side of one request on the proxy port: it writes the answer or the failure, and sees the client leave. */
export class Exchange {
  private readonly cancellation = new Cancellation();
  private readonly client: ClientRequest;

  constructor(
    private readonly parts: ProxyParts,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.client = new ClientRequest(parts, request, this.cancellation);
  }

  /** Never rejects. */
  async run(): Promise<void> {
    const { request, response } = this;
    const { record, links } = this.client;
    const { config, log, telemetry } = this.parts;
    response.on('close', () => {
      this.cancellation.cancel();
      if (!response.writableFinished) record.failure ??= { outcome: 'cancelled', reason: 'The client left' };
      telemetry.finish(record, response.headersSent ? response.statusCode : 499);
    });
    const destination = { request, response, requestId: record.id };
    try {
      if (applyCors(config, request, response)) return;
      await nextTurn();
      const reply = await this.answer();
      if (reply) await writeReply(config, reply, destination);
    } catch (error) {
      this.noteFailure(error);
      try {
        if (response.headersSent || this.cancellation.cancelled) return void response.destroy();
        const loggedIn = record.principal?.user !== undefined;
        const reply = await failureReply(error, { links, loggedIn, request: record.request });
        await writeReply(config, reply, destination);
      } catch (err) {
        log.debug({ id: record.id, err }, 'The failure could not be reported');
        response.destroy();
      }
    }
  }

  /** `undefined` if the answer has been sent already. */
  private answer(): Promise<Reply | undefined> {
    const { parts, client } = this;
    const route = routeOf(client.record.path);
    return route.kind === 'ogc'
      ? runPipeline(parts, route, client)
      : serveOtherPath(parts, route, client, this.response);
  }

  private noteFailure(err: unknown): void {
    const { record } = this.client;
    const leftFirst =
      this.cancellation.cancelled && !(err instanceof UpstreamError && err.code !== 'CANCELLED');
    const outcome = leftFirst ? 'cancelled' : outcomeOf(err);
    record.failure = { outcome, reason: messageOf(err) };
    const level = outcome === 'error' || outcome === 'stopped' ? 'error' : 'debug';
    this.parts.log[level]({ id: record.id, err }, 'Request failed');
  }
}

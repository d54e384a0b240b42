import type { Logger } from 'pino';
import { messageOf } from '../text/input-error.js';
import type { Cancellation } from './cancellation.js';
import { encodeRequest } from './encode.js';
import { UpstreamError, type UpstreamRequest, type UpstreamResponse } from './model.js';
import { UpstreamNode, type Call, type NodeOptions } from './node.js';

export interface PoolOptions extends NodeOptions {
  /** Requests under way at each node. */
  readonly connections: number;
  /** Requests that may wait for a free place. */
  readonly queue: number;
  readonly healthInterval: number;
  readonly log: Logger;
}

export interface SendOptions {
  readonly headers?: Readonly<Record<string, string>>;
  readonly cancellation?: Cancellation;
}

export interface NodeStatus {
  readonly url: string;
  readonly healthy: boolean;
  readonly active: number;
}

/** The cluster, and the account that Fenceline has there. */
export interface Upstream {
  readonly pool: UpstreamPool;
  readonly ca?: string;
  /** The account as an `Authorization` header. It can change while the proxy runs. */
  readonly authorization?: string;
}

interface Waiter {
  readonly avoid?: UpstreamNode;
  readonly admit: (node: UpstreamNode) => void;
}

/** What a gateway, or a servlet container that is starting or stopping, answers in GeoServer's place. */
const unavailableStatuses = new Set([502, 503, 504]);
/** A static file, so that a check costs GeoServer nothing. */
const healthCheck = encodeRequest({ path: '/index.html' });
const healthCheckTimeout = 5_000;

/** The GeoServer cluster: least-busy balancing, ejection and return, one retry for reads, a bounded queue. */
export class UpstreamPool {
  private nodes: readonly UpstreamNode[] = [];
  private readonly waiting = new Set<Waiter>();
  private readonly checking = new Set<UpstreamNode>();
  private readonly timer: NodeJS.Timeout;
  private turn = 0;
  private closed = false;

  constructor(private readonly options: PoolOptions) {
    this.timer = setInterval(() => this.checkHealth(), options.healthInterval).unref();
  }

  get urls(): string[] {
    return this.nodes.map((node) => node.url);
  }

  setUrls(urls: readonly string[]): void {
    const known = new Map(this.nodes.map((node) => [node.url, node]));
    for (const node of this.nodes) if (!urls.includes(node.url)) void node.close();
    this.nodes = [...new Set(urls)].map((url) => known.get(url) ?? new UpstreamNode(url, this.options));
  }

  /** The first healthy node, so that a login session of the web interface stays on one server. */
  get preferredUrl(): string | undefined {
    return (this.nodes.find((node) => node.healthy) ?? this.nodes[0])?.url;
  }

  status(): { nodes: NodeStatus[]; queued: number } {
    const nodes = this.nodes.map(({ url, healthy, active }) => ({ url, healthy, active }));
    return { nodes, queued: this.waiting.size };
  }

  async send(
    request: UpstreamRequest,
    { headers = {}, cancellation }: SendOptions = {},
  ): Promise<UpstreamResponse> {
    const call: Call = {
      request: encodeRequest(request),
      headers: request.accept ? { ...headers, accept: request.accept } : headers,
      cancellation,
    };
    const node = this.take() ?? (await this.wait(call));
    try {
      return await this.callNode(node, call);
    } catch (error) {
      if (request.write || !this.isWorthRetrying(error)) throw error;
      return this.callNode(this.take(node) ?? (await this.wait(call, node)), call);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    await Promise.all(this.nodes.map((node) => node.destroy()));
  }

  private async callNode(node: UpstreamNode, call: Call): Promise<UpstreamResponse> {
    try {
      const response = await node.call(call, () => this.release(node));
      if (unavailableStatuses.has(response.status)) {
        response.discard();
        const code = response.status === 504 ? 'TIMEOUT' : 'UNREACHABLE';
        throw new UpstreamError(code, `${node.url} answered ${response.status}`);
      }
      this.setHealth(node, true);
      return response;
    } catch (error) {
      // A time-out may be the query's fault, so it ejects nothing: the health check finds a frozen node.
      if (error instanceof UpstreamError && error.code === 'UNREACHABLE') this.setHealth(node, false, error);
      throw error;
    }
  }

  /** A lone node is asked again too, since it may only have closed an idle connection. */
  private isWorthRetrying(error: unknown): boolean {
    if (!(error instanceof UpstreamError)) return false;
    return error.code === 'UNREACHABLE' || (error.code === 'TIMEOUT' && this.nodes.length > 1);
  }

  /** Reserves a place at the least busy node; `undefined` if there is none free. */
  private take(avoid?: UpstreamNode): UpstreamNode | undefined {
    const others = avoid && this.nodes.length > 1 ? this.nodes.filter((node) => node !== avoid) : this.nodes;
    // With every node ejected, trying one beats refusing.
    const anyHealthy = others.some((node) => node.healthy);
    let best: UpstreamNode | undefined;
    this.turn += 1;
    for (let offset = 0; offset < others.length; offset++) {
      const node = others[(this.turn + offset) % others.length];
      if (node && (node.healthy || !anyHealthy) && node.active < (best?.active ?? this.options.connections)) {
        best = node;
      }
    }
    if (best) best.active += 1;
    return best;
  }

  private wait({ cancellation }: Call, avoid?: UpstreamNode): Promise<UpstreamNode> {
    if (this.nodes.length === 0) throw new UpstreamError('UNREACHABLE', 'No upstream is configured');
    if (this.waiting.size >= this.options.queue) {
      throw new UpstreamError('BUSY', 'The upstream queue is full');
    }
    return new Promise((resolve, reject) => {
      const giveUp = (code: 'BUSY' | 'CANCELLED', message: string): void => {
        clearTimeout(timer);
        if (this.waiting.delete(waiter)) reject(new UpstreamError(code, message));
      };
      const timer = setTimeout(giveUp, this.options.timeout, 'BUSY', 'No upstream became free in time');
      const waiter: Waiter = {
        avoid,
        admit: (node) => {
          clearTimeout(timer);
          resolve(node);
        },
      };
      this.waiting.add(waiter);
      cancellation?.onCancel(() => giveUp('CANCELLED', 'The client left'));
    });
  }

  private release(node: UpstreamNode): void {
    node.active -= 1;
    // Later, so that a node that has just failed is ejected before the next in line is placed.
    if (this.waiting.size > 0) setImmediate(() => this.admitWaiting());
  }

  private admitWaiting(): void {
    for (const waiter of this.waiting) {
      const node = this.take(waiter.avoid);
      if (!node && waiter.avoid) continue;
      if (!node) return;
      this.waiting.delete(waiter);
      waiter.admit(node);
    }
  }

  private checkHealth(): void {
    for (const node of this.nodes) {
      // A lone healthy node gets every request whatever a check would say.
      if (this.checking.has(node) || (this.nodes.length === 1 && node.healthy)) continue;
      this.checking.add(node);
      void this.check(node).finally(() => this.checking.delete(node));
    }
  }

  private async check(node: UpstreamNode): Promise<void> {
    try {
      const response = await node.call({ request: healthCheck, headers: {}, timeout: healthCheckTimeout });
      await response.buffer();
      this.setHealth(node, response.status < 500, `The health check was answered with ${response.status}`);
    } catch (error) {
      this.setHealth(node, false, error);
    }
  }

  private setHealth(node: UpstreamNode, healthy: boolean, cause?: unknown): void {
    if (node.healthy === healthy) return;
    node.healthy = healthy;
    if (healthy) this.options.log.info({ upstream: node.url }, 'Upstream is back');
    // Closing cuts the requests under way, which is no fault of the node.
    else if (!this.closed) {
      this.options.log.warn({ upstream: node.url, cause: messageOf(cause) }, 'Upstream is down');
    }
    this.admitWaiting();
  }
}

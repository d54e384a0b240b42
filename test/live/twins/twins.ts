import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { serveProcess } from '../../support/fenceline-process.js';
import { remember } from '../../../src/util/maps.js';
import { TaskQueue } from '../../../src/util/task-queue.js';
import { call, Reply } from '../support/call.js';
import { account } from '../support/environment.js';
import { differenceOf, documentOf, isServed, textDifference } from './difference.js';
import { standIn, type TwinRequest } from './grammar/names.js';
import type { Family } from './grammar/requests.js';
import { callerRolesOf, rolesOf, rulesOf, serviceAcl, type Policy } from './policies.js';
import { worlds, type World } from './worlds/ground.js';
import type { Tables, TableState } from './worlds/tables.js';

export const catalogs = ['ogc', 'rest'] as const;

export interface Trial {
  readonly policy: Policy;
  readonly catalog: (typeof catalogs)[number];
  readonly family: Family;
  readonly request: TwinRequest;
}

export interface Outcome {
  readonly served: boolean;
  /** What tells the worlds apart. */
  readonly leak?: string;
  readonly replies: readonly Reply[];
}

export interface TwinOptions {
  /** The GeoServer of each world. */
  readonly upstreams: readonly string[];
  /** Absent in a replay, where an edit is judged by its answer alone. */
  readonly tables?: readonly Tables[];
  /** The built program to try, if not this checkout's. */
  readonly program?: string;
  /** Further `FENCELINE_*` settings. */
  readonly settings?: Record<string, string>;
}

type Proxy = Awaited<ReturnType<typeof serveProcess>>;

/** A Fenceline for each world and each way to read the catalog. */
export class Twins {
  private readonly proxies = new Map<string, Proxy[]>();
  private readonly policies = new Map<string, Promise<unknown>>();
  private readonly fetched: string[] = [];
  private readonly standIn = createServer((request, response) => {
    this.fetched.push(request.url);
    response.writeHead(404).end();
  });
  private untouched: TableState[] = [];
  private readonly edits = new TaskQueue();
  private readonly feeds = new TaskQueue();

  constructor(private readonly options: TwinOptions) {}

  async start(): Promise<void> {
    await once(this.standIn.listen(0, '127.0.0.1'), 'listening');
    this.untouched = await Promise.all(this.options.tables?.map((tables) => tables.state()) ?? []);
    for (const catalog of catalogs) {
      this.proxies.set(catalog, await Promise.all(worlds.map((world) => this.startProxy(catalog, world))));
    }
  }

  async stop(): Promise<void> {
    this.standIn.close();
    await Promise.all([...this.proxies.values()].flat().map((proxy) => proxy.stop()));
  }

  /** Gives the policy's roles their rules, in each world's spelling. */
  install(policy: Policy): Promise<unknown> {
    const firstPriority = 1 + this.policies.size * 1000;
    const installIn = (pair: Proxy[]) =>
      pair.map((proxy, world) => proxy.addRules(rulesOf(policy, world as World), firstPriority));
    return remember(this.policies, rolesOf(policy)[0], () =>
      Promise.all([...this.proxies.values()].flatMap(installIn)),
    );
  }

  /** Sends one request to both worlds. */
  async judge(trial: Trial): Promise<Outcome> {
    await this.install(trial.policy);
    if (trial.family === 'transaction' || trial.family === 'lock') {
      return this.edits.run(() => this.judgeEdit(trial));
    }
    // GeoServer mixes up concurrent feeds. A proxy asks for one at a time, but here two share each GeoServer.
    const isFeed = /rss|atom/.test(String(trial.request.params?.format));
    return isFeed ? this.feeds.run(() => this.compare(trial)) : this.compare(trial);
  }

  /** How many answers the second lock has withheld. */
  async stopped(): Promise<number> {
    const texts = await Promise.all(
      [...this.proxies.values()].flat().map((proxy) => proxy.admin('GET', '/metrics')),
    );
    return [...texts.join().matchAll(/decision="stopped".*\} (\d+)/g)].reduce(
      (sum, [, count]) => sum + Number(count),
      0,
    );
  }

  private async startProxy(catalog: string, world: World): Promise<Proxy> {
    const settings = {
      FENCELINE_UPSTREAM: this.options.upstreams[world],
      FENCELINE_UPSTREAM_USER: catalog === 'rest' ? account.user : undefined,
      FENCELINE_UPSTREAM_PASSWORD: catalog === 'rest' ? account.password : undefined,
      FENCELINE_DATABASE: ':memory:',
      FENCELINE_CATALOG_REFRESH: '24h',
      FENCELINE_AUDIT: 'off',
      FENCELINE_PUBLIC_URL: 'http://maps.example/geoserver',
      FENCELINE_TRUSTED_PROXIES: '127.0.0.1',
      FENCELINE_GATEWAY_USER_HEADER: 'x-user',
      FENCELINE_GATEWAY_ROLES_HEADER: 'x-roles',
      ...this.options.settings,
    };
    const proxy = await serveProcess(settings, ['serve'], this.options.program);
    await proxy.admin('POST', '/rest/security/acl/services', serviceAcl);
    await proxy.admin('POST', '/api/catalog/refresh', {});
    return proxy;
  }

  private async compare(trial: Trial): Promise<Outcome> {
    const replies = await Promise.all(worlds.map((world) => this.ask(trial, world)));
    const fetched = this.fetched.splice(0);
    const leak =
      fetched.length > 0 ? `a client's URL was fetched: ${fetched[0]}` : differenceOf(replies[0], replies[1]);
    return { served: replies.every(isServed), leak, replies };
  }

  private ask({ policy, catalog, request }: Trial, world: World): Promise<Reply> {
    const address = `127.0.0.1:${(this.standIn.address() as AddressInfo).port}`;
    const { path, params, xml, asForm }: TwinRequest = JSON.parse(
      JSON.stringify(request).replaceAll(new URL(standIn).host, address),
    );
    const headers = { 'x-user': 'caller', 'x-roles': callerRolesOf(policy).join() };
    const base = `${this.proxies.get(catalog)[world].proxyUrl}/geoserver`;
    // A connection that breaks is an answer too.
    return call(base, path, { [asForm ? 'form' : 'params']: params, xml, headers }).catch(
      () => new Reply(0, {}, Buffer.alloc(0)),
    );
  }

  /** An edit must also leave the hidden rows alone, and change the visible ones alike. */
  private async judgeEdit(trial: Trial): Promise<Outcome> {
    const { tables, upstreams } = this.options;
    const outcome = await this.compare(trial);
    if (!tables) return outcome;
    await Promise.all(outcome.replies.map((reply, world) => release(reply, upstreams[world])));
    const states = await Promise.all(tables.map((one) => one.state()));
    if (JSON.stringify(states) === JSON.stringify(this.untouched)) return outcome;
    await Promise.all(tables.map((one) => one.undoEdits()));
    const reached = worlds
      .map((world) => textDifference(this.untouched[world].hidden, states[world].hidden))
      .find(Boolean);
    const unlike = textDifference(states[0].visible, states[1].visible);
    const leak =
      (reached && `a hidden row was changed: ${reached}`) ||
      (unlike && `the edit had different effects: ${unlike}`);
    return { ...outcome, leak: leak || outcome.leak };
  }
}

async function release(reply: Reply, geoserver: string): Promise<void> {
  const root = documentOf(reply)?.documentElement;
  const id = root?.getAttribute('lockId') || root?.getElementsByTagNameNS('*', 'LockId')[0]?.textContent;
  if (!id) return;
  await call(geoserver, '/wfs', {
    xml: `<Transaction xmlns="http://www.opengis.net/wfs" service="WFS" version="1.1.0" releaseAction="ALL"><LockId>${id}</LockId></Transaction>`,
  });
}

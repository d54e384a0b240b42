import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { serveProcess } from '../../test/support/fenceline-process.js';
import { freePort } from '../../test/support/servers.js';

const serverScript = fileURLToPath(new URL('servers.ts', import.meta.url));

/** The processes of one benchmark, all on loopback. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'fenceline-bench-'));
  private readonly stops = [];
  private closing;

  keep(server) {
    this.stops.push(() => server.stop());
    return server;
  }

  /** `upstream` with a number of layers, or a baseline proxy with the origin behind it. */
  async server(kind, argument, port = 0) {
    const child = spawn(process.execPath, ['--import', 'tsx', serverScript, kind, argument, port], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const [printed] = await once(child.stdout, 'data');
    const origin = `http://127.0.0.1:${Number(printed)}`;
    return this.keep({
      child,
      origin,
      port: Number(printed),
      url: `${origin}/geoserver`,
      stop: () => child.kill('SIGKILL'),
    });
  }

  /** With the audit log on, in a file. */
  async fenceline(upstreamUrl, settings = {}) {
    const name = join(this.folder, `fenceline-${this.stops.length}`);
    const defaults = { FENCELINE_DATABASE: `${name}.db`, FENCELINE_AUDIT_FILE: `${name}.log` };
    const fenceline = await serveProcess({ ...defaults, FENCELINE_UPSTREAM: upstreamUrl, ...settings });
    return this.keep({ ...fenceline, origin: fenceline.proxyUrl });
  }

  /** One worker, like the other proxies. `undefined` where nginx is not installed. */
  async nginx(origin) {
    if (spawnSync('nginx', ['-v']).error) return undefined;
    const port = await freePort();
    const file = join(this.folder, 'nginx.conf');
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (use) => `${use}_temp_path ${this.folder};`,
    );
    writeFileSync(
      file,
      `daemon off; master_process off; pid ${this.folder}/nginx.pid; events {}
      http { access_log off; keepalive_requests 100000000; ${temporary.join(' ')} proxy_buffers 16 16k;
        upstream maps { server ${new URL(origin).host}; keepalive 64; }
        server { listen 127.0.0.1:${port};
          location / { proxy_pass http://maps; proxy_http_version 1.1; proxy_set_header Connection ""; } } }`,
    );
    const child = spawn('nginx', ['-e', 'stderr', '-c', file], { stdio: 'inherit' });
    await delay(500);
    return this.keep({ child, origin: `http://127.0.0.1:${port}`, stop: () => child.kill() });
  }

  close() {
    return (this.closing ??= this.stopAll());
  }

  private async stopAll() {
    for (const stop of this.stops.reverse()) await stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

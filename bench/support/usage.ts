// What a process costs. Peak memory and CPU time are read from /proc, and are NaN where there is none.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const hasProc = existsSync('/proc/self/stat');
const msPerTick = 10;

/** Resident memory in MB: now, and the most so far. */
export function memoryOf({ child: { pid } }) {
  const megabytes = (kibibytes) => (Number(kibibytes) * 1024) / 1e6;
  if (!hasProc) return { now: megabytes(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])), peak: NaN };
  const [, peak, now] = /VmHWM:\s*(\d+).*VmRSS:\s*(\d+)/s.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return { now: megabytes(now), peak: megabytes(peak) };
}

/** Milliseconds so far, of all threads, in user and kernel mode. */
export function cpuOf({ child: { pid } }) {
  if (!hasProc) return NaN;
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[11]) + Number(fields[12])) * msPerTick;
}

/** From Fenceline's own metrics. The delay covers the time since the last call, and includes its 10 ms timer. */
export async function runtimeOf(fenceline) {
  const metrics = await fenceline.admin('GET', '/metrics');
  const read = (name) => Number(new RegExp(`^nodejs_${name} (\\S+)`, 'm').exec(metrics)[1]);
  return {
    heap: read('heap_size_used_bytes') / 1e6,
    delay: { p99: read('eventloop_lag_p99_seconds') * 1000, worst: read('eventloop_lag_max_seconds') * 1000 },
  };
}

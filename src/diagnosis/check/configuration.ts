import type { DiagnosisParts } from '../parts.js';
import type { Findings } from './findings.js';

/** Settings that are valid each on its own, and still unlikely to be meant. */
export function checkConfiguration({ config, store }: DiagnosisParts, findings: Findings): void {
  const { rules } = store.snapshot.policy;
  const { database, notices } = store.health();
  const add = (level: 'error' | 'warning' | 'note', message: string): void =>
    findings.add(level, 'configuration', message);

  if (database === 'down') add('error', 'The database cannot be reached, so rules cannot be changed');
  if (notices === 'down') {
    add('warning', 'Redis cannot be reached, so other proxies learn of changes more slowly');
  }
  if (config.reportOnly) add('warning', 'reportOnly is on: no rule is enforced');
  if (config.trustedProxies.some((range) => /\/0$/.test(range))) {
    add('warning', 'trustedProxies holds every address, so any client can claim any address');
  }
  if (config.webInterface === 'everyone') {
    add('note', "webInterface is everyone, and GeoServer's preview page names every layer");
  }
  if (rules.size === 0) add('note', 'There are no rules, so everything is denied to all but administrators');
  if (config.forwardAs === 'anonymous') {
    add('note', 'Requests go on without a login, so GeoServer must be reachable only through the proxy');
  }
}

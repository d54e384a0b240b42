import type { Catalog } from '../../catalog/model.js';
import type { Caller, Rule } from '../../policy/model.js';
import type { Policy } from '../../policy/policy.js';
import { messageOf } from '../../text/input-error.js';
import { type DiagnosisParts, sendAs } from '../parts.js';
import { upstreamHints } from '../upstream-hints.js';
import type { Findings } from './findings.js';
import { type Probed, probeLayers } from './probes.js';

/** Returns a fresh catalog, if the upstream gives one. */
export async function checkUpstream(parts: DiagnosisParts, findings: Findings): Promise<Catalog | undefined> {
  const { upstream, catalogs } = parts;
  const { pool, authorization } = upstream;
  if (pool.urls.length === 0) {
    findings.add(
      'error',
      'upstream',
      'There is no upstream: give --upstream, set FENCELINE_UPSTREAM, or store an instance with a base URL',
    );
    return undefined;
  }
  try {
    const catalog = await catalogs.refresh();
    const { layers, groups, namespaces } = catalog;
    const published = `${layers.size} layers and ${groups.size} groups in ${namespaces.size} workspaces`;
    findings.add(layers.size > 0 ? 'note' : 'warning', 'upstream', `The upstream publishes ${published}`);
    if (authorization !== undefined) await checkAccount(upstream, authorization, findings);
    await checkNodes(upstream, findings);
    for (const hint of await upstreamHints(parts)) findings.add('warning', 'upstream', hint);
    return catalog;
  } catch (error) {
    const failure = `The catalog of ${pool.urls.join(', ')} cannot be read: ${messageOf(error)}`;
    findings.add('error', 'upstream', [failure, ...(await upstreamHints(parts))].join('. '));
    return undefined;
  }
}

async function checkAccount(
  { pool }: DiagnosisParts['upstream'],
  authorization: string,
  findings: Findings,
): Promise<void> {
  const response = await pool.send({ path: '/rest/about/version.json' }, { headers: { authorization } });
  response.discard();
  if (response.status === 401) {
    findings.add('error', 'upstream', 'GeoServer rejects the password of the upstream account');
  } else if (response.status !== 200) {
    const message = `GeoServer's REST API answers the upstream account with ${response.status}, so the catalog is read over OGC`;
    findings.add('warning', 'upstream', message);
  }
}

/** The pool takes its nodes in turn, and marks one that does not answer. */
async function checkNodes({ pool }: DiagnosisParts['upstream'], findings: Findings): Promise<void> {
  if (pool.urls.length < 2) return;
  await Promise.allSettled(pool.urls.map(async () => (await pool.send({ path: '/ows' })).discard()));
  for (const { url, healthy } of pool.status().nodes) {
    if (!healthy) findings.add('error', 'upstream', `${url} does not answer`);
  }
}

/** Whether GeoServer's own security lets through what the rules allow. */
export async function checkForwarding(
  parts: DiagnosisParts,
  { caller, catalog, policy }: { caller: Caller; catalog: Catalog; policy: Policy },
  findings: Findings,
): Promise<void> {
  const { forwardAs } = parts.config;
  const named = forwardAs === 'header' ? caller.user : undefined;
  const who = forwardAs === 'service' ? 'the upstream account' : (named ?? 'anonymous requests');
  // Where each caller goes on as itself, what anonymous may not do says little.
  const level =
    forwardAs === 'caller' || (forwardAs === 'header' && named === undefined) ? 'note' : 'warning';
  const { reads, writes } = await probeLayers(catalog, sendAs(caller, parts));

  const unread = reads.filter((probed) => probed.refusal);
  const readLevel = level === 'warning' && unread.length === reads.length ? 'error' : level;
  findings.add(unread.length > 0 ? readLevel : 'note', 'upstream-read', summaryOf(`${who} read`, reads));

  const unwritten = writes.filter((probed) => probed.refusal);
  const ruleIds = unwritten.length > 0 ? rulesForWriting(policy, unwritten) : [];
  const advice =
    ruleIds.length > 0 ? '. Some rules are meant for editing them: see the setting forwardAs' : '';
  findings.add(
    ruleIds.length > 0 ? level : 'note',
    'upstream-write',
    summaryOf(`${who} write`, writes) + advice,
    ruleIds,
  );
}

function summaryOf(whoDoes: string, probes: readonly Probed[]): string {
  const refused = probes.filter((probed) => probed.refusal);
  const summary = `GeoServer lets ${whoDoes} ${probes.length - refused.length} of the ${probes.length} layers tried`;
  const examples = refused.slice(0, 3).map(({ layer, refusal }) => `${layer.qualifiedName} (${refusal})`);
  if (refused.length > examples.length) examples.push(`${refused.length - examples.length} more`);
  return refused.length > 0 ? `${summary}; not ${examples.join(', ')}` : summary;
}

/** A plain ALLOW permits editing too, but does not show that anybody means to. */
function rulesForWriting({ rules }: Policy, refused: readonly Probed[]): number[] {
  const ids: number[] = [];
  for (const { id, rule } of rules.entries()) {
    if (ids.length === 20) break;
    if (!isForWriting(rule)) continue;
    const { workspace, layer: name } = rule;
    if (
      refused.some(
        ({ layer }) =>
          (workspace ?? layer.workspace) === layer.workspace && (name ?? layer.name) === layer.name,
      )
    ) {
      ids.push(id);
    }
  }
  return ids;
}

function isForWriting({ access, request, layerDetails }: Omit<Rule, 'priority'>): boolean {
  const { cqlFilterWrite = 'EXCLUDE' } = layerDetails ?? {};
  return (
    access === 'ALLOW' &&
    (request?.toUpperCase() === 'TRANSACTION' || cqlFilterWrite.trim().toUpperCase() !== 'EXCLUDE')
  );
}

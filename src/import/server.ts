import { readAclRules } from '../documents/acl.js';
import { Fields } from '../documents/body/fields.js';
import { losslessHeader } from '../documents/standalone/backup.js';
import { splitDottedKey } from '../policy/acl/keys.js';
import { aclKinds, type AclRule } from '../policy/model.js';
import { InputError } from '../text/input-error.js';
import { aclBundle } from './acl.js';
import { readDocument } from './document.js';
import type { Bundle } from './model.js';
import { fetchRemote, type Login, type RemoteDocument } from './remote.js';
import { fromSource } from './source.js';

/** Reads all that a GeoServer, a standalone GeoFence or another Fenceline holds. It only sends GETs. */
export async function readServer(address: URL, login: Login): Promise<Bundle[]> {
  const base = address.origin + address.pathname.replace(/\/(rest|web)(\/.*)?$|\/$/, '');
  const find = async (roots: readonly string[], path: string): Promise<[string, RemoteDocument] | []> => {
    for (const root of roots) {
      const document = await fetchRemote(root + path, login);
      if (document) return [root, document];
    }
    return [];
  };
  const under = (name: string): string[] =>
    base.endsWith(name) ? [`${base}/rest`] : [`${base}${name}/rest`, `${base}/rest`];

  const [geoserver, catalog] = await find(under('/geoserver'), '/security/acl/catalog.xml');
  const [geofence, backup] = await find(under('/geofence'), '/config/backup');
  if (!catalog && !backup) {
    throw new InputError(`${base}: there is neither a GeoServer nor a GeoFence REST API`);
  }

  const bundles =
    geoserver && catalog ? [...(await read(catalog)), ...(await readAcl(geoserver, login))] : [];
  if (geofence && backup) return [...bundles, ...(await readStandalone(geofence, backup, login))];
  return geoserver ? [...bundles, ...(await readEmbedded(geoserver, login))] : bundles;
}

function read({ url, root }: RemoteDocument): Promise<Bundle[]> {
  return fromSource(url, () => readDocument(root, ''));
}

async function fetchRequired(url: string, login: Login): Promise<RemoteDocument> {
  const document = await fetchRemote(url, login);
  if (!document) throw new InputError(`${url}: the server answered 404`);
  return document;
}

async function readEmbedded(rest: string, login: Login): Promise<Bundle[]> {
  const users = `${rest}: users and roles of GeoServer itself are not imported`;
  const rules = await fetchRemote(`${rest}/geofence/rules`, login);
  if (!rules) {
    return [
      {
        warnings: [
          users,
          `${rest}: it has no embedded GeoFence; ACLs alone allow nothing without an ALLOW rule`,
        ],
      },
    ];
  }
  const adminRules = await fetchRemote(`${rest}/geofence/adminrules`, login);
  return [...(await read(rules)), ...(adminRules ? await read(adminRules) : []), { warnings: [users] }];
}

/** GeoFence's backup lacks parts of rules that its list has, and the list lacks the areas of LIMIT rules. */
async function readStandalone(rest: string, backup: RemoteDocument, login: Login): Promise<Bundle[]> {
  const [saved = {}] = await read(backup);
  if (backup.headers[losslessHeader]) {
    return [{ ...saved, rules: saved.rules ?? [], adminRules: saved.adminRules ?? [] }];
  }

  const [listed = {}] = await read(await fetchRequired(`${rest}/rules?full=true`, login));
  const savedRules = saved.rules ?? [];
  const rules = (listed.rules ?? []).map((rule, index) => {
    const twin = savedRules[index]?.content;
    if (
      listed.rules?.length !== savedRules.length ||
      twin?.access !== rule.content.access ||
      twin.layer !== rule.content.layer
    ) {
      throw new InputError(`${rest}: the rules changed while they were being read; try again`);
    }
    return twin.limits
      ? { ...rule, content: { ...rule.content, limits: { ...twin.limits, ...rule.content.limits } } }
      : rule;
  });
  const adminRules = await fetchRemote(`${rest}/adminrules`, login);
  return [{ ...saved, rules }, ...(adminRules ? await read(adminRules) : [])];
}

async function readAcl(rest: string, login: Login): Promise<Bundle[]> {
  const bundles: Bundle[][] = [];
  for (const kind of aclKinds) {
    const { url, root } = await fetchRequired(`${rest}/security/acl/${kind}.xml`, login);
    const readSet = async (): Promise<Bundle[]> => {
      const rules = readAclRules(root);
      return [aclBundle(kind, kind === 'layers' ? await withDotsEscaped(rules, rest, login) : rules)];
    };
    bundles.push(await fromSource(url, readSet));
  }
  return bundles.flat();
}

/** GeoServer lists a name that holds dots unescaped. Only its workspaces tell where the layer's name begins. */
async function withDotsEscaped(
  rules: readonly AclRule[],
  rest: string,
  login: Login,
): Promise<readonly AclRule[]> {
  if (rules.every(({ resource }) => splitDottedKey(resource).length <= 3)) return rules;
  const { root } = await fetchRequired(`${rest}/workspaces.xml`, login);
  const workspaces = new Set(root.members.map((workspace) => new Fields(workspace).text('name')));
  return rules.map((rule) => {
    const parts = splitDottedKey(rule.resource);
    if (parts.length <= 3) return rule;
    const cuts =
      parts.at(-2) === '*'
        ? [parts.length - 2]
        : [...parts.keys()].filter(
            (cut) => cut <= parts.length - 2 && workspaces.has(parts.slice(0, cut).join('.')),
          );
    if (cuts.length !== 1) {
      throw new InputError(`the workspace of ${rule.resource} is not clear; import layers.properties`);
    }
    const names = [parts.slice(0, cuts[0]), parts.slice(cuts[0], -1), parts.slice(-1)];
    return { ...rule, resource: names.map((name) => name.join('\\.')).join('.') };
  });
}

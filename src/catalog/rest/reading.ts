import { UpstreamError, type Send } from '../../upstream/model.js';
import { splitName, type GroupListing, type MemberListing, type Reading } from '../listing.js';
import { mapFewAtOnce } from '../requests.js';
import { qualifiedNameOf, RestClient, RestRefused, styleNameOf, within } from './client.js';
import { describeLayer, readStyle } from './detail.js';
import * as shapes from './shapes.js';

/** Reads, in some other way, the groups that the REST API fails on. */
export type GroupFallback = (names: readonly string[]) => Promise<GroupListing[]>;

/**
 * Reads the catalog with a few requests per workspace and one per group.
 * @throws RestRefused
 */
export async function readOverRest(send: Send, otherwise: GroupFallback): Promise<Reading> {
  const rest = new RestClient(send);
  const settings = await rest.find(['settings'], shapes.globalSettings);
  if (!settings) throw new RestRefused(404);

  const [{ namespaces: listed }, { layers }, fallback] = await Promise.all([
    rest.get(['namespaces'], shapes.namespaceList),
    rest.get(['layers'], shapes.layerList),
    rest.find(['namespaces', 'default'], shapes.namespace),
  ]);
  const workspaces = (await mapFewAtOnce(listed, ({ name }) => readWorkspace(rest, name))).flat();
  const namespaces = new Map(workspaces.map(({ name, uri }) => [name, uri]));
  const bases = [
    listed[0]?.href?.replace(/\/rest\/namespaces\/[^/]*$/, ''),
    settings.global.settings?.proxyBaseUrl,
    ...workspaces.map(({ proxyBaseUrl }) => proxyBaseUrl),
  ];
  return {
    via: 'rest',
    sequence: settings.global.updateSequence,
    listing: {
      namespaces,
      defaultWorkspace: fallback?.namespace.prefix,
      layers: layers.map(qualifiedNameOf),
      groups: await readGroups(rest, [...namespaces.keys()], otherwise),
      advertisedUrls: [...new Set(bases.flatMap(plainBase))],
    },
    currentSequence: async () => (await rest.get(['settings'], shapes.globalSettings)).global.updateSequence,
    describe: (layer) => describeLayer(rest, layer),
    styleBody: (style) => readStyle(rest, style, namespaces),
  };
}

/** A base with a `${…}` template is no URL; what it comes to shows in the links of the REST API. */
function plainBase(base: string | undefined): string[] {
  return base && /^https?:\/\/[^$]+$/.test(base) ? [base.replace(/\/$/, '')] : [];
}

interface Workspace {
  readonly name: string;
  readonly uri: string;
  readonly proxyBaseUrl?: string;
}

async function readWorkspace(rest: RestClient, name: string): Promise<Workspace[]> {
  const found = await rest.find(['namespaces', name], shapes.namespace);
  if (!found) return [];
  const local = await rest.find(within(name, 'settings'), shapes.workspaceSettings);
  return [{ name, uri: found.namespace.uri, proxyBaseUrl: local?.settings?.proxyBaseUrl }];
}

async function readGroups(
  rest: RestClient,
  workspaces: readonly string[],
  otherwise: GroupFallback,
): Promise<GroupListing[]> {
  const names = await mapFewAtOnce([undefined, ...workspaces], async (workspace) => {
    const list = await rest.find(within(workspace, 'layergroups'), shapes.groupList);
    return (list?.layerGroups ?? []).map(({ name }) =>
      workspace === undefined ? name : `${workspace}:${name}`,
    );
  });
  const broken: string[] = [];
  const groups = await mapFewAtOnce(names.flat(), (name) =>
    readGroup(rest, name).catch((error: unknown) => {
      // GeoServer can store a group that it draws and yet cannot print, such as one put with an empty style.
      if (!(error instanceof UpstreamError) || error.code !== 'BAD_ANSWER') throw error;
      broken.push(name);
      return [];
    }),
  );
  return [...groups.flat(), ...(broken.length > 0 ? await otherwise(broken.sort()) : [])];
}

async function readGroup(rest: RestClient, qualifiedName: string): Promise<GroupListing[]> {
  const { workspace, name } = splitName(qualifiedName);
  const group = (await rest.find(within(workspace, 'layergroups', name), shapes.group))?.layerGroup;
  if (!group) return [];
  const { mode, publishables, styles, layerGroupStyles, rootLayer, rootLayerStyle } = group;
  // An opaque group is drawn whole, so one with a member that cannot be named cannot be decided.
  const inexact = [publishables, ...layerGroupStyles.map(({ layers }) => layers)].flat().includes(undefined);
  if (mode === 'OPAQUE_CONTAINER' && inexact) return [];
  return [
    {
      name: qualifiedName,
      mode,
      inexact,
      members: membersOf(publishables, styles),
      styles: new Map(layerGroupStyles.map((style) => [style.name, membersOf(style.layers, style.styles)])),
      root: membersOf([rootLayer], [rootLayerStyle])[0],
    },
  ];
}

function membersOf(
  members: shapes.Members,
  styles: readonly (shapes.Reference | undefined)[],
): MemberListing[] {
  return members.flatMap((member, index): MemberListing[] => {
    if (!member) return [];
    const name = qualifiedNameOf(member);
    const style = styles[index];
    // A group's own styles belong to no workspace.
    return member['@type'] === 'layerGroup'
      ? [{ kind: 'group', name, style: style?.name }]
      : [{ kind: 'layer', name, style: styleNameOf(style) }];
  });
}

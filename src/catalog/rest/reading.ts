import { UpstreamError, type Send } from '../../upstream/model.js';
import { splitName, type GroupListing, type Listing, type MemberListing, type Reading } from '../listing.js';
import { mapFewAtOnce } from '../requests.js';
import { qualifiedNameOf, RestClient, RestRefused, styleNameOf, within } from './client.js';
import { describeLayer, readStyle } from './detail.js';
import * as shapes from './shapes.js';
import { styleGroupMembers, type Names } from './style-group.js';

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
  const published = {
    namespaces,
    defaultWorkspace: fallback?.namespace.prefix,
    layers: layers.map(qualifiedNameOf),
  };
  return {
    via: 'rest',
    sequence: settings.global.updateSequence,
    listing: {
      ...published,
      groups: await readGroups(rest, published, otherwise),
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
  { namespaces, defaultWorkspace, layers }: Pick<Listing, 'namespaces' | 'defaultWorkspace' | 'layers'>,
  otherwise: GroupFallback,
): Promise<GroupListing[]> {
  const listed = await mapFewAtOnce([undefined, ...namespaces.keys()], async (workspace) => {
    const list = await rest.find(within(workspace, 'layergroups'), shapes.groupList);
    return (list?.layerGroups ?? []).map(({ name }) =>
      workspace === undefined ? name : `${workspace}:${name}`,
    );
  });
  const names: Names = { layers: new Set(layers), groups: new Set(listed.flat()), defaultWorkspace };
  const readStyleGroup: StyleGroupReader = async (style) =>
    styleGroupMembers(style, (await readStyle(rest, style, namespaces).catch(ifUnprintable)) ?? '', names);
  const broken: string[] = [];
  const groups = await mapFewAtOnce(listed.flat(), async (name) => {
    const read = await readGroup(rest, name, readStyleGroup).catch(ifUnprintable);
    if (!read) broken.push(name);
    return read ?? [];
  });
  return [...groups.flat(), ...(broken.length > 0 ? await otherwise(broken.sort()) : [])];
}

/** GeoServer can store what it draws and yet cannot print, such as a group put with an empty style. */
function ifUnprintable(error: unknown): undefined {
  if (!(error instanceof UpstreamError) || error.code !== 'BAD_ANSWER') throw error;
  return undefined;
}

type StyleGroupReader = (style: string) => Promise<MemberListing[] | undefined>;

async function readGroup(
  rest: RestClient,
  qualifiedName: string,
  readStyleGroup: StyleGroupReader,
): Promise<GroupListing[]> {
  const { workspace, name } = splitName(qualifiedName);
  const group = (await rest.find(within(workspace, 'layergroups', name), shapes.group))?.layerGroup;
  if (!group) return [];
  const { mode, publishables, layerGroupStyles, rootLayer, rootLayerStyle } = group;
  let inexact = false;
  async function membersOf(members: shapes.Members, styles: Styles): Promise<MemberListing[]> {
    const listings: MemberListing[] = [];
    for (let index = 0; index < Math.max(members.length, styles.length); index++) {
      const [member, style] = [members[index], styles[index]];
      const found = member ? [memberOf(member, style)] : await readStyleGroup(styleNameOf(style) ?? '');
      inexact ||= !found;
      listings.push(...(found ?? []));
    }
    return listings;
  }
  const members = await membersOf(publishables, group.styles);
  const styles = new Map<string, MemberListing[]>();
  for (const style of layerGroupStyles) styles.set(style.name, await membersOf(style.layers, style.styles));
  // An opaque group is drawn whole, so all that it draws must be known.
  if (mode === 'OPAQUE_CONTAINER' && inexact) return [];
  const root = rootLayer && memberOf(rootLayer, rootLayerStyle);
  return [{ name: qualifiedName, mode, inexact, members, styles, root }];
}

type Styles = readonly (shapes.Reference | undefined)[];

function memberOf(member: NonNullable<shapes.Members[number]>, style: Styles[number]): MemberListing {
  const name = qualifiedNameOf(member);
  // A group's own styles belong to no workspace.
  return member['@type'] === 'layerGroup'
    ? { kind: 'group', name, style: style?.name }
    : { kind: 'layer', name, style: styleNameOf(style) };
}

import { createHash } from 'node:crypto';
import { vectorLayers, type VectorLayer } from './features.js';
import { filesOf } from './files.js';
import {
  groups,
  layerStyles,
  resourceSettings,
  styles,
  unqueryable,
  type GroupMember,
  type LayerGroup,
} from './portrayal.js';
import { rasterLayers, type RasterLayer } from './rasters.js';
import type { Rest } from './rest.js';
import { fillTable, schemaOf } from './tables.js';

/** The first is the default workspace. */
const workspaces = ['demo', 'other', 'intl', 'edit'];
const stampFile = 'fenceline/stamp.txt';
const postgisFile = 'fenceline/postgis.txt';

/** Publishes whatever is missing of the dataset. One request finds that it is all there. */
export async function publishDataset(rest: Rest, postgis: string): Promise<void> {
  const stamp = createHash('sha256')
    .update(
      JSON.stringify([vectorLayers, rasterLayers, [...styles], layerStyles, unqueryable, groups, postgis]),
    )
    .digest('hex');
  if ((await rest.get(`/resource/${stampFile}`)) === stamp) return;

  // The full list of CRSs would make each capabilities document 200 kB longer.
  await rest.send('PUT', '/services/wms/settings', {
    wms: { srs: { string: ['4326', '3857', '900913', '32632'] } },
  });
  for (const prefix of workspaces) {
    await rest.ensure('/namespaces', prefix, {
      namespace: { prefix, uri: `http://fenceline.example/${prefix}` },
    });
  }
  // A new GeoServer lets administrators alone write, and the proxy calls it anonymously.
  if (!(await rest.get('/security/acl/layers.json')).includes('"edit.*.w"')) {
    await rest.send('POST', '/security/acl/layers', { 'edit.*.w': '*' });
  }
  for (const layer of vectorLayers) await publishVector(rest, postgis, layer);
  for (const layer of rasterLayers) await publishRaster(rest, layer);
  for (const [id, sld] of styles) {
    const { base, name } = locate(id);
    await rest.ensure(`${base}/styles`, name, sld, 'application/vnd.ogc.sld+xml');
  }
  for (const [id, [first, ...others]] of Object.entries(layerStyles)) {
    await rest.send('PUT', `/layers/${id}`, {
      layer: { defaultStyle: { name: first }, styles: { style: others.map((name) => ({ name })) } },
    });
  }
  for (const id of unqueryable) await rest.send('PUT', `/layers/${id}`, { layer: { queryable: false } });
  for (const group of groups) await publishGroup(rest, group);
  await rest.upload(postgisFile, Buffer.from(postgis));
  await rest.upload(stampFile, Buffer.from(stamp));
}

/** The URL of the database that the dataset was last published on. */
export function publishedPostgis(rest: Rest): Promise<string | undefined> {
  return rest.get(`/resource/${postgisFile}`);
}

/** Puts a vector layer's first rows back, with their ids. */
export async function restoreRows(rest: Rest, postgis: string, layer: VectorLayer): Promise<void> {
  if (layer.store === 'postgis') return fillTable(postgis, layer);
  const stem = `${directoryOf(layer)}/${locate(layer.id).name}`;
  // A shapefile's id and spatial indexes would outlive the rows that they describe.
  if (layer.store === 'shapefile') {
    for (const index of ['fix', 'qix']) await rest.send('DELETE', `/resource/${stem}.${index}`);
  }
  for (const [extension, content] of Object.entries(filesOf(layer))) {
    await rest.upload(`${stem}.${extension}`, content);
  }
}

export function locate(id: string) {
  const [name, workspace] = id.split(':').reverse();
  return { name, workspace, base: workspace ? `/workspaces/${workspace}` : '' };
}

export const directoryOf = ({ id, store }: VectorLayer | RasterLayer) =>
  `fenceline/${locate(id).workspace}/${store}`;

async function publishVector(rest: Rest, postgis: string, layer: VectorLayer): Promise<void> {
  const { base, name } = locate(layer.id);
  await restoreRows(rest, postgis, layer);
  const entry = Object.entries(connectionOf(layer, postgis)).map(([key, $]) => ({ '@key': key, $ }));
  const store = { dataStore: { name: layer.store, enabled: true, connectionParameters: { entry } } };
  if (!(await rest.ensure(`${base}/datastores`, layer.store, store)) && layer.store === 'postgis') {
    await rest.send('PUT', `${base}/datastores/${layer.store}`, store);
  }
  await rest.ensure(`${base}/datastores/${layer.store}/featuretypes`, name, {
    featureType: {
      name,
      nativeName: name,
      title: name,
      srs: `EPSG:${layer.srid}`,
      ...resourceSettings[layer.id],
    },
  });
}

export function connectionOf(layer: VectorLayer, postgis: string): Record<string, string> {
  if (layer.store === 'properties') return { directory: `file:${directoryOf(layer)}` };
  if (layer.store === 'shapefile') return { url: `file:${directoryOf(layer)}`, charset: 'UTF-8' };
  if (layer.store === 'geopackage') {
    return { dbtype: 'geopkg', database: `file:${directoryOf(layer)}/${locate(layer.id).name}.gpkg` };
  }
  const url = new URL(postgis);
  return {
    dbtype: 'postgis',
    host: url.hostname,
    port: url.port || '5432',
    database: decodeURIComponent(url.pathname.slice(1)),
    user: decodeURIComponent(url.username),
    passwd: decodeURIComponent(url.password),
    schema: schemaOf(locate(layer.id).workspace),
    'Loose bbox': 'false',
    'Estimated extends': 'false',
  };
}

export async function publishRaster(rest: Rest, layer: RasterLayer): Promise<void> {
  const { base, name, workspace } = locate(layer.id);
  const directory = `${directoryOf(layer)}/${name}`;
  if ((await rest.get(`/layers/${layer.id}.json`)) !== undefined) return;
  for (const [file, content] of Object.entries(layer.files())) {
    await rest.upload(`${directory}/${file}`, content);
  }
  const url = `file:${directory}${layer.store === 'GeoTIFF' ? `/${name}.tif` : ''}`;
  await rest.ensure(`${base}/coveragestores`, name, {
    coverageStore: { name, workspace: { name: workspace }, type: layer.store, enabled: true, url },
  });
  await rest.send('POST', `${base}/coveragestores/${name}/coverages`, {
    coverage: { name, nativeName: name, title: name },
  });
}

async function publishGroup(rest: Rest, { id, mode, members, styles = {} }: LayerGroup): Promise<void> {
  const { base, name, workspace } = locate(id);
  const named = Object.entries(styles).map(
    ([style, drawn]) =>
      `<LayerGroupStyle><name>${style}</name>${membersXml(drawn, 'layers')}</LayerGroupStyle>`,
  );
  const xml = [
    `<name>${name}</name><title>${name}</title><mode>${mode}</mode>`,
    workspace ? `<workspace><name>${workspace}</name></workspace>` : '',
    membersXml(members, 'publishables'),
    named.length > 0 ? `<layerGroupStyles>${named.join('')}</layerGroupStyles>` : '',
  ];
  await rest.ensure(`${base}/layergroups`, name, `<layerGroup>${xml.join('')}</layerGroup>`, 'text/xml');
}

function membersXml(members: readonly GroupMember[], list: string): string {
  const published = members.map(([name]) => {
    if (!name) return '<published/>';
    const type = groups.some(({ id }) => id === name) ? 'layerGroup' : 'layer';
    return `<published type="${type}"><name>${name}</name></published>`;
  });
  const styled = members.map(([, style]) => (style ? `<style><name>${style}</name></style>` : '<style/>'));
  return `<${list}>${published.join('')}</${list}><styles>${styled.join('')}</styles>`;
}

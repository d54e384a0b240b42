import { filesOf } from '../../support/dataset/files.js';
import { connectionOf, directoryOf, locate, publishRaster } from '../../support/dataset/publish.js';
import type { Rest } from '../../support/dataset/rest.js';
import { everything, project, type Box, type World } from './ground.js';
import { columnsOf, rowsOf, twinLayers, type TwinLayer } from './layers.js';
import {
  defaultStyles,
  rasterStyles,
  styleGroups,
  stylesOf,
  twinGroups,
  vectorStyles,
  type TwinGroup,
} from './portrayal.js';
import { rasterFiles, twinRasters } from './rasters.js';

/** How a database simplifies a cut shape may be learnt. */
const unsimplified = { 'Support on the fly geometry simplification': 'false' };
const sldType = 'application/vnd.ogc.sld+xml';

/** Publishes a world to an empty GeoServer, whose tables are there. Does nothing the second time. */
export async function publishWorld(rest: Rest, postgis: string, world: World): Promise<void> {
  if ((await rest.get(`/layergroups/${twinGroups.at(-1).id}.json`)) !== undefined) return;
  const layers = twinLayers.filter(({ isGhost }) => !isGhost || world === 0);
  for (const service of ['wms', 'wcs']) {
    await rest.send('PUT', `/services/${service}/settings`, {
      [service]: { srs: { string: ['4326', '3857', '32632'] } },
    });
  }
  // Many requests fail, and their stack traces would take much of the time.
  await rest.send('PUT', '/logging', { logging: { level: 'QUIET_LOGGING', stdOutLogging: false } });
  for (const prefix of new Set(layers.map(({ id }) => locate(id).workspace))) {
    await rest.ensure('/namespaces', prefix, {
      namespace: { prefix, uri: `http://twins.example/${prefix}` },
    });
  }
  await rest.send('PUT', '/security/acl/layers', { '*.*.w': '*' });
  const addStyles = async (styles: Record<string, string>) => {
    for (const [id, sld] of Object.entries(styles)) {
      const { base, name } = locate(id);
      // GeoServer lists a layer's styles in the order of their ids, which it would pick at random.
      await rest.ensure(`${base}/styles`, name, { style: { id, name, filename: `${name}.sld` } });
      await rest.send('PUT', `${base}/styles/${name}?raw=true`, sld, sldType);
    }
  };
  await addStyles(stylesOf(world));
  for (const layer of layers) await publishLayer(rest, postgis, layer, world);
  for (const raster of twinRasters) {
    const store = raster.secret === 'granules' ? 'ImageMosaic' : 'GeoTIFF';
    await publishRaster(rest, { id: raster.id, store, files: () => rasterFiles(raster, world) });
    const crss = { string: ['EPSG:4326', 'EPSG:3857', 'EPSG:32632'] };
    const { base, name } = locate(raster.id);
    await rest.send('PUT', `${base}/coveragestores/${name}/coverages/${name}`, {
      coverage: { enabled: true, requestSRS: crss, responseSRS: crss },
    });
    const style = Object.keys(rasterStyles).map((name) => ({ name }));
    await rest.send('PUT', `/layers/${raster.id}`, { layer: { styles: { style } } });
  }
  await addStyles(styleGroups);
  const absent = twinLayers.filter((layer) => !layers.includes(layer)).map(({ id }) => id);
  for (const group of twinGroups) {
    const { base, name } = locate(group.id);
    await rest.ensure(`${base}/layergroups`, name, groupXml(group, absent), 'text/xml');
  }
}

async function publishLayer(rest: Rest, postgis: string, layer: TwinLayer, world: World): Promise<void> {
  const { id, store, srid, type, secrets, settings } = layer;
  const { base, name } = locate(id);
  const geometry = { name: 'the_geom', type };
  const data = {
    id,
    store,
    srid,
    geometry,
    columns: columnsOf(layer, world),
    mandatory: [],
    rows: rowsOf(layer, world),
  };
  for (const [extension, content] of Object.entries(store === 'postgis' ? {} : filesOf(data))) {
    await rest.upload(`${directoryOf(data)}/${name}.${extension}`, content);
  }
  const entry = Object.entries({
    ...connectionOf(data, postgis),
    ...(store === 'postgis' && unsimplified),
  }).map(([key, $]) => ({ '@key': key, $ }));
  await rest.ensure(`${base}/datastores`, store, {
    dataStore: { name: store, enabled: true, connectionParameters: { entry } },
  });
  // A visible layer's extent may be learnt, so only a denied one's differs.
  const extent: Box =
    secrets.includes('all') && !id.startsWith('ed:') && world === 0 ? [8, 43, 14, 48] : everything;
  const time = { enabled: true, presentation: 'LIST', attribute: 'taken', units: 'ISO8601' };
  await rest.ensure(`${base}/datastores/${store}/featuretypes`, name, {
    featureType: {
      name,
      nativeName: name,
      title: name,
      srs: `EPSG:${srid}`,
      nativeBoundingBox: boundsOf(extent, srid),
      latLonBoundingBox: boundsOf(extent, 4326),
      advertised: settings?.advertised,
      metadata: settings?.timed && { entry: [{ '@key': 'time', dimensionInfo: time }] },
    },
  });
  await rest.send('PUT', `/layers/${encodeURIComponent(id)}.json`, {
    layer: {
      defaultStyle: { name: defaultStyles[type] },
      styles: { style: Object.keys(vectorStyles).map((name) => ({ name })) },
      queryable: settings?.queryable ?? true,
    },
  });
}

function boundsOf([west, south, east, north]: Box, srid: number) {
  const [[minx, miny], [maxx, maxy]] = [project([west, south], srid), project([east, north], srid)];
  return { minx, miny, maxx, maxy, crs: `EPSG:${srid}` };
}

function groupXml({ id, mode, members, styles = {}, root }: TwinGroup, absent: string[]): string {
  const { name, workspace } = locate(id);
  const tag = (name: string, content: unknown) => `<${name}>${content}</${name}>`;
  const listed = (all: TwinGroup['members'], list: string) => {
    const present = all.filter(([member]) => !absent.includes(member));
    const published = present.map(([member]) => {
      const type = twinGroups.some(({ id }) => id === member) ? 'layerGroup' : 'layer';
      return member ? `<published type="${type}">${tag('name', member)}</published>` : '<published/>';
    });
    const styled = present.map(([, style]) => (style ? tag('style', tag('name', style)) : '<style/>'));
    return tag(list, published.join('')) + tag('styles', styled.join(''));
  };
  const named = Object.entries(styles).map(([style, drawn]) =>
    tag('LayerGroupStyle', tag('name', style) + listed(drawn, 'layers')),
  );
  const bounds = Object.entries(boundsOf(everything, 4326)).map(([key, value]) => tag(key, value));
  const parts = [
    tag('name', name) + tag('title', name) + tag('mode', mode) + tag('bounds', bounds.join('')),
    workspace && tag('workspace', tag('name', workspace)),
    root && tag('rootLayer', tag('name', root)) + tag('rootLayerStyle', tag('name', 'raster')),
    listed(members, 'publishables'),
    named.length > 0 ? tag('layerGroupStyles', named.join('')) : '',
  ];
  return tag('layerGroup', parts.join(''));
}

/** The count of configuration changes may be learnt, so the world that has had fewer catches up. */
export async function levelUpdateSequences(rests: Rest[]): Promise<void> {
  const sequenceOf = async (rest: Rest) => JSON.parse(await rest.get('/settings.json')).global.updateSequence;
  const highest = Math.max(...(await Promise.all(rests.map(sequenceOf))));
  for (const rest of rests) {
    while ((await sequenceOf(rest)) < highest) {
      await rest.send('PUT', '/services/wcs/settings', { wcs: { enabled: true } });
    }
  }
}

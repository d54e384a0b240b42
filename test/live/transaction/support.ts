import { afterAll, beforeEach, expect } from 'vitest';
import { boxWkt, useLive, vectorLayers } from '../support/index.js';

export const versions = ['1.0.0', '1.1.0', '2.0.0'] as const;

export const ewkt = (box) => `SRID=4326;${boxWkt(box)}`;

/** A proxy with the user `ann`, whose role is `EDITOR`. */
export function useEditing(testFileUrl: string) {
  const live = useLive(testFileUrl, {
    normalize: (text) => text.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, 'LOCK'),
  });
  afterAll(() =>
    live.geoserver.restore(...vectorLayers.map(({ id }) => id).filter((id) => id.startsWith('edit:'))),
  );
  let hasUser = false;
  beforeEach(async () => {
    if (!hasUser) await live.addUser('ann', ['EDITOR']);
    hasUser = true;
  });

  /** What GeoServer itself holds, by id. */
  async function rows(layer: string) {
    const params = {
      service: 'WFS',
      version: '1.0.0',
      request: 'GetFeature',
      typeName: layer,
      outputFormat: 'json',
    };
    const { features } = (await live.direct('/wfs', { params })).json;
    return Object.fromEntries(
      features.map(({ id, properties, geometry }) => [id, { ...properties, at: geometry?.coordinates }]),
    );
  }

  const post = async (xml: string) => (await live.fetch('/wfs', { as: 'ann', xml })).text;

  return {
    live,
    rows,
    post,
    /** Restores a layer, and gives ann one rule for it. */
    async start(layer: string, layerDetails = {}) {
      await live.geoserver.restore(layer);
      const [workspace, name] = layer.split(':');
      await live.setRules({ access: 'ALLOW', roleName: 'EDITOR', workspace, layer: name, layerDetails });
    },
    /** Expects an exception with a message, no write upstream, and the data as it was. */
    async expectRefused(layer: string, xml: string, message: string | RegExp) {
      const before = await rows(layer);
      live.geoserver.seen.length = 0;
      const answer = await post(xml);
      expect(answer).toContain('ExceptionReport');
      expect(answer).toMatch(message);
      expect(live.geoserver.seen.filter(({ body }) => body.includes('Transaction'))).toEqual([]);
      expect(await rows(layer)).toEqual(before);
      return answer;
    },
  };
}

/** Every attribute READWRITE, but for the exceptions. */
export function attributeRules(layer: string, exceptions: Record<string, string>) {
  const { geometry, columns } = vectorLayers.find(({ id }) => id === layer);
  return [geometry.name, ...Object.keys(columns)].map((name) => ({
    name,
    access: exceptions[name] ?? 'READWRITE',
  }));
}

/** Writes requests about one layer in one version. In values, `geom` stands for its geometry attribute. */
export function requestsFor(layer: string, version: string = '1.1.0') {
  const isTwo = version === '2.0.0';
  const { geometry } = vectorLayers.find(({ id }) => id === layer);
  const local = layer.split(':')[1];
  const named = (values) =>
    Object.entries(values).map(([name, value]) => [name === 'geom' ? geometry.name : name, value]);
  const [nameTag, propertyTag] = isTwo ? ['ValueReference', 'ValueReference'] : ['Name', 'PropertyName'];
  const feature = (values) =>
    `<${layer}>${named(values)
      .map(([name, value]) => `<edit:${name}>${value}</edit:${name}>`)
      .join('')}</${layer}>`;
  const root = (name, content, attributes = '') =>
    `<wfs:${name} service="WFS" version="${version}" ${attributes} xmlns:wfs="http://www.opengis.net/wfs${isTwo ? '/2.0' : ''}"
      xmlns:gml="http://www.opengis.net/gml${isTwo ? '/3.2' : ''}" xmlns:edit="http://fenceline.example/edit"
      xmlns="http://www.opengis.net/${isTwo ? 'fes/2.0' : 'ogc'}">${content}</wfs:${name}>`;
  return {
    root,
    transaction: (...actions) => root('Transaction', actions.join('')),
    insert: (values) => `<wfs:Insert>${feature(values)}</wfs:Insert>`,
    replace: (values, filter) => `<wfs:Replace>${feature(values)}${filter}</wfs:Replace>`,
    remove: (filter) => `<wfs:Delete typeName="${layer}">${filter}</wfs:Delete>`,
    update: (values, filter = '') =>
      `<wfs:Update typeName="${layer}">${named(values)
        .map(
          ([name, value]) =>
            `<wfs:Property><wfs:${nameTag}>${name}</wfs:${nameTag}>${value === null ? '' : `<wfs:Value>${value}</wfs:Value>`}</wfs:Property>`,
        )
        .join('')}${filter}</wfs:Update>`,
    ids: (...numbers) =>
      `<Filter>${numbers.map((n) => `<${isTwo ? 'ResourceId rid' : 'FeatureId fid'}="${local}.${n}"/>`).join('')}</Filter>`,
    where: (name, value) =>
      `<Filter><PropertyIsEqualTo><${propertyTag}>${name}</${propertyTag}><Literal>${value}</Literal></PropertyIsEqualTo></Filter>`,
  };
}

const labelled = (srsName) => (srsName ? ` srsName="${srsName}"` : '');

export const point = (a, b, srsName = 'EPSG:4326') =>
  `<gml:Point${labelled(srsName)}><gml:coordinates>${a},${b}</gml:coordinates></gml:Point>`;

export const square = ([w, s, e, n], srsName = 'EPSG:4326') =>
  `<gml:Polygon${labelled(srsName)}><gml:exterior><gml:LinearRing><gml:posList>${[w, s, e, s, e, n, w, n, w, s].join(' ')}</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>`;

export const totalOf = (answer: string, kind: string) =>
  Number(new RegExp(`total${kind}>(\\d+)<`).exec(answer)?.[1]);

import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { styles } from '../support/dataset/portrayal.js';
import { boxes, useGeoServer, useLive } from '../support/index.js';
import { allow, limit } from '../support/rules.js';
import { across, groundOf, wmts } from '../tiles/support.js';
import { featuresIn } from '../wfs/support.js';
import {
  catalogs,
  exceptionOf,
  expectBlank,
  expectMasked,
  expectSameBytes,
  map,
  meets,
  showing,
} from '../wms/support.js';
import { forRole, overHttp } from './support.js';

const [workspace, user, role] = ['città.v2', 'Zoë "Z" O\'Neil, 北', "Служба d'eau v1.2"];
const [layerName, style, otherStyle] = ["l'île n.2 река", "Стиль d'été v1.2", 'wells_large'];
const layer = `${workspace}:${layerName}`;
const [shown, hidden] = ['год.n1', "d'où secret.txt"];
// GeoServer cannot filter on an attribute whose name has a space or a quote, so only the hidden one has them.
const value = 'O\'Brien & "Söhne"; <北> 100%+';
const condition = `"${shown}" = '${value.replaceAll("'", "''")}'`;

const geoserver = useGeoServer(import.meta.url);
const base = `/workspaces/${encodeURIComponent(workspace)}`;
const removeWorkspace = () =>
  geoserver.rest(`${base}.json?recurse=true&quietOnNotFound=true`, { method: 'DELETE' });

// Not in the dataset, because a layer of this name makes GeoServer's own GML ill-formed.
beforeAll(async () => {
  await removeWorkspace();
  const rows = [
    '_=geom:Point:srid=4326,a:String,b:String',
    `odd.1=POINT (11.5 45.5)|${value}|HUSH`,
    'odd.2=POINT (11.7 45.3)|other|HUSH',
    `odd.3=POINT (12.5 45.5)|${value}|HUSH`,
  ];
  const attribute = [
    { name: 'geom', binding: 'org.locationtech.jts.geom.Point' },
    { name: shown, source: 'a', binding: 'java.lang.String' },
    { name: hidden, source: 'b', binding: 'java.lang.String' },
  ].map((one) => ({ ...one, nillable: true }));
  const entry = [{ '@key': 'directory', $: 'file:fenceline/odd' }];
  const sld = { body: styles.get('wells_plain'), headers: { 'content-type': 'application/vnd.ogc.sld+xml' } };
  for (const [path, options] of [
    [
      '/resource/fenceline/odd/odd.properties',
      {
        method: 'PUT',
        body: rows.join('\n'),
        headers: { 'content-type': 'application/octet-stream' },
      },
    ],
    ['/namespaces', { json: { namespace: { prefix: workspace, uri: 'http://fenceline.example/odd' } } }],
    [`${base}/datastores`, { json: { dataStore: { name: 'odd', connectionParameters: { entry } } } }],
    [
      `${base}/datastores/odd/featuretypes`,
      {
        json: {
          featureType: { name: layerName, nativeName: 'odd', srs: 'EPSG:4326', attributes: { attribute } },
        },
      },
    ],
    [`${base}/styles?name=${encodeURIComponent(style)}`, sld],
    [
      `${base}/layers/${encodeURIComponent(layerName)}.json`,
      {
        method: 'PUT',
        json: {
          layer: {
            defaultStyle: { name: otherStyle },
            styles: { style: [{ name: `${workspace}:${style}` }] },
          },
        },
      },
    ],
  ] as const) {
    const headers = 'json' in options ? { 'content-type': 'application/json; charset=UTF-8' } : {};
    const { status, text } = await geoserver.rest(path, { headers, ...options });
    expect(status, `${path}: ${text}`).toBeLessThan(300);
  }
});
afterAll(removeWorkspace);

describe.each(catalogs)(
  'names with spaces, dots, quotes and other scripts, with the %s catalog',
  (catalog) => {
    const live = useLive(import.meta.url, { catalog });
    const { given, mapAs, directMap, featuresAs, directFeatures } = overHttp(live);
    const inStyle = { styles: `${workspace}:${style}`, cql_filter: condition };
    beforeEach(() =>
      given(
        { [user]: [role], other: [] },
        { ...limit(layer, boxes.field, 'CLIP'), userName: user },
        ...forRole(
          role,
          allow(layer, {
            ...showing('geom', shown),
            cqlFilterRead: condition,
            defaultStyle: inStyle.styles,
            allowedStyles: [inStyle.styles],
          }),
        ),
      ),
    );

    test('are found again in the admin API', async () => {
      const path = (kind: string, name: string) => `/geofence/rest/${kind}/name/${encodeURIComponent(name)}`;
      for (const at of [path('users', user), path('groups', role)]) {
        expect((await live.admin(at)).text).toContain(`>${role}<`);
      }
      const params = { roleName: role, roleAny: 0, workspace, layer: layerName };
      expect((await live.admin('/rest/geofence/rules.json', { params })).json.rules).toMatchObject([
        { roleName: role, workspace, layer: layerName, layerDetails: { cqlFilterRead: condition } },
      ]);
    });

    test.each(['/wms?', '/wfs?', '/gwc/service/wmts?', `/${encodeURIComponent(workspace)}/wms?`])(
      'are listed at %s',
      async (path) => {
        const listing = async (as: string) =>
          (await live.fetch(`${path}request=GetCapabilities`, { as })).text;
        expect(await listing(user)).toContain('île n.2 река<');
        expect(await listing('other')).not.toContain('n.2');
      },
    );

    test('draw a map, a tile and a legend', async () => {
      const area = { boxes: [boxes.field] };
      for (const styles of ['', inStyle.styles]) {
        await expectMasked(await mapAs(user, layer, { styles }), await directMap(layer, inStyle), area);
      }
      expect(exceptionOf(await mapAs(user, layer, { styles: otherStyle })).message).toContain(otherStyle);

      const [path, options] = wmts(layer, across);
      const rendered = await directMap(layer, { ...inStyle, ...groundOf(across) });
      await expectMasked(await live.fetch(path, { ...options, as: user }), rendered, {
        ...area,
        ...groundOf(across),
      });

      const params = { request: 'GetLegendGraphic', version: '1.1.1', format: 'image/png', layer };
      expectSameBytes(
        await live.fetch('/wms', { as: user, params }),
        await live.direct('/wms', { params: { ...params, style: inStyle.styles } }),
      );
    });

    const permitted = [{ values: { [shown]: value }, geometry: { coordinates: [11.5, 45.5] } }];

    test.each([`"plot code" <> 'P-1'`, `"plot code" IS NULL`])(
      'hide every row under %s, which GeoServer misreads',
      async (cqlFilterRead) => {
        await live.setRules(allow('intl:old town', { cqlFilterRead }));
        expectSameBytes(
          await directMap('intl:old town', { cql_filter: cqlFilterRead }),
          await directMap('intl:old town'),
        );
        await expectBlank(await mapAs(undefined, 'intl:old town'));
      },
    );

    test.each(['intl:реки', 'intl:old town'])('draw a limited tile of %s', async (name) => {
      await live.setRules(limit(name, boxes.field), allow(name));
      const rendered = await directMap(name, { ...groundOf(across), cql_filter: meets('geom', boxes.field) });
      await expectMasked(await live.fetch(...wmts(name, across)), rendered, {
        ...groundOf(across),
        boxes: [boxes.field],
      });
    });

    test('give feature info', async () => {
      const click = {
        request: 'GetFeatureInfo',
        query_layers: layer,
        info_format: 'application/json',
        x: 100,
        y: 60,
      };
      const reply = await live.fetch('/wms', { as: user, params: map({ layers: layer, ...click }) });
      expect(featuresIn(reply)).toMatchObject(permitted);
      expect(reply.text).not.toContain('HUSH');
    });

    test.each(['1.0.0', '1.1.0', '2.0.0'])('give features in WFS %s', async (version) => {
      const params = { version, outputFormat: 'json' };
      expect(featuresIn(await directFeatures(layer, { ...params, cql_filter: condition }))).toHaveLength(2);
      for (const more of [{}, { cql_filter: condition }, { propertyName: `geom,${shown}` }]) {
        const reply = await featuresAs(user, layer, { ...params, ...more });
        expect(featuresIn(reply)).toMatchObject(permitted);
        expect(reply.text).not.toContain('HUSH');
      }
      const { text } = await featuresAs(user, layer, { version, outputFormat: 'csv' });
      expect(text.trim().split('\r\n')).toEqual([
        expect.stringContaining(shown),
        expect.stringContaining('Söhne'),
      ]);
      expect(
        (await featuresAs(user, layer, { ...params, cql_filter: `"${hidden}" = 'HUSH'` })).text,
      ).toContain('Exception');
    });
  },
);

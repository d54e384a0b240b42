import { describe, expect, test } from 'vitest';
import { boxes } from '../support/index.js';
import { attributeRules, ewkt, totalOf, useEditing } from './support.js';

const { rows, post, start, expectRefused } = useEditing(import.meta.url);

const limitsOf = (layer) => ({
  cqlFilterRead: 'zone < 3',
  cqlFilterWrite: 'zone = 1',
  allowedArea: ewkt(boxes.field),
  attributes: attributeRules(layer, { owner: 'NONE', tag: 'READONLY' }),
});

describe.each([
  ['edit:wells', 'the_geom'],
  ['edit:springs', 'geom'],
])('%s', (layer, geometry) => {
  const local = layer.split(':')[1];

  // QGIS declares a default namespace on each element, and edits a 2.0 service in 1.1.
  describe.each(['1.0.0', '1.1.0'])('requests shaped like those of QGIS, in %s', (version) => {
    const [wfs, ogc, gml] = ['wfs', 'ogc', 'gml'].map((name) => `xmlns="http://www.opengis.net/${name}"`);
    const own = 'xmlns="http://fenceline.example/edit"';
    const transaction = (content) =>
      `<Transaction ${wfs} xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:gml="http://www.opengis.net/gml" xmlns:edit="http://fenceline.example/edit" xsi:schemaLocation="http://fenceline.example/edit http://maps.example/wfs?REQUEST=DescribeFeatureType" version="${version}" service="WFS">${content}</Transaction>`;
    const point = (x, y) =>
      version === '1.0.0'
        ? `<gml:Point srsName="EPSG:4326"><gml:coordinates ${gml} cs="," ts=" ">${x},${y}</gml:coordinates></gml:Point>`
        : `<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos srsDimension="2">${y} ${x}</gml:pos></gml:Point>`;
    const filter = (n) => `<Filter ${ogc}><FeatureId ${ogc} fid="${local}.${n}"/></Filter>`;
    const update = (n, name, value) =>
      `<Update ${wfs} typeName="${layer}"><Property ${wfs}><Name ${wfs}>edit:${name}</Name>${value === null ? '' : `<Value ${wfs}>${value}</Value>`}</Property>${filter(n)}</Update>`;

    test('adds, changes, moves and deletes features', async () => {
      await start(layer, limitsOf(layer));
      const answers = [
        await post(
          transaction(
            `<Insert ${wfs}><${local} ${own}><zone ${own}>1</zone><${geometry} ${own}>${point(10.5, 45.5)}</${geometry}></${local}></Insert>`,
          ),
        ),
        await post(transaction(update(1, 'name', 'Renamed') + update(1, 'depth', null))),
        await post(transaction(update(1, geometry, point(10.3, 45.8)))),
        await post(transaction(`<Delete ${wfs} typeName="${layer}">${filter(5)}</Delete>`)),
      ];
      const succeeded = (answer) =>
        answer.includes('<wfs:SUCCESS/>') ||
        ['Inserted', 'Updated', 'Deleted'].some((kind) => totalOf(answer, kind) > 0);
      expect(answers.map(succeeded)).toEqual([true, true, true, true]);
      const after = Object.values(await rows(layer));
      expect(after).toContainEqual(
        expect.objectContaining({ name: 'Renamed', depth: null, at: [10.3, 45.8] }),
      );
      expect(after).toContainEqual(expect.objectContaining({ zone: 1, at: [10.5, 45.5] }));
      expect(after.map(({ name }) => name)).not.toContain('Elm Well');
      await expectRefused(layer, transaction(update(1, geometry, point(9, 44))), 'allowed area');
    });
  });
});

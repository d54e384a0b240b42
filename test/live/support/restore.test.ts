import { expect, test } from 'vitest';
import { useGeoServer } from './geoserver.js';

const geoserver = useGeoServer(import.meta.url);

test.each(['edit:wells', 'edit:roads', 'edit:plots'])('%s can be edited, and put back', async (typeName) => {
  const params = { request: 'GetFeature', version: '1.0.0', typeName, outputFormat: 'csv' };
  const rows = async () => (await geoserver.direct('/wfs', { params })).text;
  await geoserver.restore(typeName);
  const before = await rows();

  const first = `<Filter xmlns="http://www.opengis.net/ogc"><FeatureId fid="${typeName.slice('edit:'.length)}.1"/></Filter>`;
  const xml = `<Transaction service="WFS" version="1.0.0" xmlns="http://www.opengis.net/wfs"><Delete typeName="${typeName}">${first}</Delete></Transaction>`;
  await geoserver.direct('/wfs', { xml });
  expect((await rows()).split('\n')).toHaveLength(before.split('\n').length - 1);

  await geoserver.restore(typeName);
  expect(await rows()).toBe(before);
});

import { expect, test } from 'vitest';
import { encodeRequest } from '../../src/upstream/encode.js';

const withFilter = (CQL_FILTER) => encodeRequest({ path: '/wms', params: { REQUEST: 'GetMap', CQL_FILTER } });

test('text cannot add a parameter', () => {
  expect(withFilter("a='b'&LAYERS=x").target).toBe("/wms?REQUEST=GetMap&CQL_FILTER=a%3D'b'%26LAYERS%3Dx");
});

test('leaves out absent values and repeats the key of a list', () => {
  const params = { a: undefined, subset: ['x', 'y'], STYLES: '' };
  expect(encodeRequest({ path: '/wcs', params })).toEqual({
    method: 'GET',
    target: '/wcs?subset=x&subset=y&STYLES=',
  });
});

test('a request too long for a URL goes as a form', () => {
  expect(withFilter('a'.repeat(9_000))).toMatchObject({
    method: 'POST',
    target: '/wms',
    body: expect.stringMatching(/^REQUEST=GetMap&/),
  });
});

const long = 'a'.repeat(200_000);
const boundary = withFilter(long).contentType.split('boundary=')[1];

test.each([
  ['accents and a line end', `é\r\n--${long}`],
  ['the usual boundary', `\r\n--${boundary}\r\nContent-Disposition: form-data; name="layers"\r\n\r\n${long}`],
])('a filter too long for a form goes whole in one part, with %s in it', async (_what, filter) => {
  const { target, body, contentType } = withFilter(filter);
  const form = await new Response(body, { headers: { 'content-type': contentType } }).formData();
  expect(target).toBe('/wms?REQUEST=GetMap');
  expect(Object.fromEntries(form)).toEqual({ body: '', CQL_FILTER: filter });
});

import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseJsonBody } from '../../src/documents/body/json.js';
import { InputError } from '../../src/text/input-error.js';
import { EM, useAdmin } from './harness.js';

const admin = useAdmin();

const xml = '<Rule>\n<roleName>Bürger</roleName>\n<layer>a</layer>\n<access>ALLOW</access>\n</Rule>';
const json = '{"Rule": {\n"roleName": "Bürger", "layer": "a", "access": "ALLOW"}}';

test.each([
  ['a byte-order mark', `\uFEFF${xml}`],
  ['JSON with a byte-order mark', `\uFEFF${json}`],
  ['UTF-16', iconv.encode(xml, 'utf-16be', { addBOM: true })],
  ['JSON in UTF-16 without a mark', iconv.encode(json, 'utf-16le')],
  [
    'a declared legacy encoding',
    iconv.encode(`<?xml version="1.0" encoding="windows-1252"?>${xml}`, 'win1252'),
  ],
  ['a legacy charset in the header', iconv.encode(json, 'latin1'), 'application/json; charset=ISO-8859-1'],
  ['CRLF', xml.replaceAll('\n', '\r\n')],
  ['padding', `\n <?xml version="1.0"?>${xml.replace(/>(\S+)</g, '>\n  $1 <')}\n\n`],
  ['an enum in lower case', xml.replace('ALLOW', 'allow')],
  ['names in another case', xml.replaceAll('roleName', 'ROLENAME')],
  [
    'a namespace, a comment and CDATA',
    xml.replace('<Rule>', '<Rule xmlns="urn:x"><!-- x -->').replace('>a<', '><![CDATA[a]]><'),
  ],
  ["curl's default type", xml, 'application/x-www-form-urlencoded'],
  ['no type', json, null],
  ['bare JSON', '{"roleName": "B\\u00fcrger", "layer": "a", "access": "ALLOW", "limits": null, "note": ""}'],
  ['a field repeated alike', xml.replace('<layer>', '<layer>a</layer><layer>')],
])('reads a body with %s like a clean one', async (_name, body, type = 'text/xml') => {
  const { status, text } = await admin.post(`${EM}/rules`, body, { 'content-type': type });
  expect([status, admin.rules()]).toEqual([
    201,
    [{ id: Number(text), priority: 0, roleName: 'Bürger', layer: 'a', access: 'ALLOW' }],
  ]);
});

const withDetails = (inner) =>
  `<Rule><layer>a</layer><access>ALLOW</access>\n<layerDetails>${inner}</layerDetails></Rule>`;
const jsonDetails = (inner) => `{"layer": "a", "access": "ALLOW",\n"layerDetails": ${inner}}`;

test.each([
  [
    withDetails('<cqlFilterRaed>a=1</cqlFilterRaed>'),
    /^Rule\.layerDetails\.cqlFilterRaed: unknown field.*cqlFilterRead.*\(line 2, column \d+\)$/,
  ],
  [jsonDetails('{"cqlFilter": "a=1"}'), /^layerDetails\.cqlFilter: unknown field.*\(line 2, column 18\)$/],
  [jsonDetails('{"attributes": [{"name": "a", "acces": "NONE"}]}'), /attributes\[1\]\.acces: unknown field/],
  [jsonDetails('{"attributes": {"owner": "NONE"}}'), /attributes\.owner: unknown field/],
  [jsonDetails('{"attributes": [{"name": "a"}]}'), /accessType is missing/],
  [jsonDetails('{"allowedStyles": {"name": "s"}}'), /allowedStyles: expected a single value/],
  [jsonDetails('{"cqlFilterRead": ["a=1"]}'), /cqlFilterRead: expected a single value, found a list/],
  [jsonDetails('{"cqlFilterRead": "a=1", "cqlFilterRead": ""}'), /cqlFilterRead\[2\]: given more than once/],
  [jsonDetails('{"cqlFilterRead": "a=1"}, "layerDetails": {}'), /layerDetails\[2\]: given more than once/],
  [jsonDetails('"a=1"'), /layerDetails: expected fields/],
  [withDetails('<cqlFilterRead>a=1</cqlFilterRead><cqlFilterRead/>'), /given more than once/],
  [withDetails('<cqlFilterRead value="a=1"/>'), /expected a single value/],
  [
    withDetails('<catalogMode>SHOW</catalogMode>'),
    /catalogMode: expected one of HIDE, MIXED, CHALLENGE, found "SHOW"/,
  ],
  [withDetails('<cqlFilterRead>a = = 1</cqlFilterRead>'), /layerDetails\.cqlFilterRead.*column 5/],
  [withDetails('<allowedArea>POLYGON((0 0, 1 x))</allowedArea>'), /layerDetails\.allowedArea.*column \d+/],
  ['<Rule lyer="a"><access>ALLOW</access></Rule>', /unknown field "lyer"/],
  ['{"Rule": {"access": "ALLOW"}, "limits": {"catalogMode": "HIDE"}}', /beside fields that differ/],
  ['{"access": "ALLOW", "__proto__": {"layer": "a"}}', /unknown field "__proto__"/],
  ['<Rules><access>ALLOW</access></Rules>', /expected the root element <Rule>/],
  ['<Rule><access>ALLOW</Rule>', /Malformed XML.*line 1/],
  ['<!DOCTYPE Rule [<!ENTITY a "b">]><Rule>&a;</Rule>', /DOCTYPE/],
  ['{"access": "ALLOW",\n}', /Malformed JSON.*line 2, column 1/],
  ['[{"access": "ALLOW"}]', /found a list/],
  ['['.repeat(100_000), /nested deeper/],
  ['<a>'.repeat(100_000), /nested deeper/],
  [iconv.encode(xml, 'latin1'), /not UTF-8.*line 2/],
  ['access=ALLOW', /neither XML nor JSON/],
  ['', /empty/],
])('refuses bad body %#, and says why', async (body, message) => {
  const { status, text } = await admin.post(`${EM}/rules`, body);
  expect([status, text, admin.rules()]).toEqual([400, expect.stringMatching(message), []]);
});

describe('the JSON reader', () => {
  const valueOf = (node) => {
    if (node.kind === 'list') return node.members.map(valueOf);
    if (node.kind === 'record') {
      return Object.fromEntries(node.members.map((each) => [each.name, valueOf(each)]));
    }
    return node.kind === 'text' ? node.text : JSON.parse(node.text || 'null');
  };
  const damaged = fc
    .tuple(fc.json(), fc.nat(), fc.constantFrom('', ...'{}[],:"\\ 0-e.'))
    .map(([text, at, put]) => {
      const cut = at % text.length;
      return text.slice(0, cut) + put + text.slice(cut + (at % 2));
    });

  test('agrees with JSON.parse on what is valid and on what it means', async () => {
    const agrees = fc.asyncProperty(fc.oneof(fc.json(), damaged), async (text) => {
      const expected = await Promise.resolve()
        .then(() => JSON.parse(text))
        .catch(() => expect.any(InputError));
      expect(await parseJsonBody(text).then(valueOf, (error) => error)).toEqual(expected);
    });
    await fc.assert(agrees, { seed: 1, numRuns: 1000 });
  });
});

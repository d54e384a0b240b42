import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseXml } from '../../src/xml/parse.js';
import { attributeOf, childOf, rawTextOf } from '../../src/xml/tree.js';
import { element, serialize } from '../../src/xml/write.js';

test('text stays text in content and attributes', () => {
  const text = fc.string({
    unit: fc.constantFrom('<', '>', '&', '"', "'", ']]>', '\r', '\n', '\t', 'é', '道', 'a'),
  });
  const roundTrips = (value) => {
    const parsed = parseXml(element('a', { b: value }, value).xml);
    expect([parsed.attributes.b, rawTextOf(parsed)]).toEqual([value, value]);
  };
  fc.assert(fc.property(text, roundTrips), { seed: 1 });
});

test('a character that XML cannot hold does not break the document', () => {
  expect(rawTextOf(parseXml(element('a', {}, 'x\0y').xml))).toBe('x\ufffdy');
});

test('resolves namespaces by scope, and tolerates an undeclared prefix', () => {
  const xml = '<a xmlns="urn:a" xmlns:p="urn:p"><p:b p:id="1"><c xmlns="urn:c"/><q:d/></p:b></a>';
  const root = parseXml(xml);
  const uris = [['b'], ['b', 'c'], ['b', 'd']].map((path) => childOf(root, ...path).uri);
  expect([root.uri, ...uris]).toEqual(['urn:a', 'urn:p', 'urn:c', '']);
  expect(attributeOf(childOf(root, 'b'), 'id')).toBe('1');
  expect(serialize(root).xml).toBe(xml);
});

test('expands no entity, even where a DOCTYPE is skipped', () => {
  expect(() => parseXml('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', { ignoreDoctype: true })).toThrow(
    'undefined entity',
  );
});

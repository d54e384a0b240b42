import { expect, test } from 'vitest';
import { relinkDocument } from '../../../src/ogc/capabilities/document.js';
import {
  firstText,
  joinParts,
  replaceSections,
  sectionsOf,
  splitSections,
} from '../../../src/ogc/capabilities/sections.js';
import { Links } from '../../../src/ogc/links.js';

test.each([
  ['nested elements', '<r><L a="1"><L/></L><L>x</L></r>', ['<L a="1"><L/></L>', '<L>x</L>']],
  ['a prefix', '<r><w:L>x</w:L></r>', ['<w:L>x</w:L>']],
  ['a longer name', '<r><List>x</List></r>', []],
  ['a comment and CDATA', '<r><!-- <L> --><L><![CDATA[</L>]]></L></r>', ['<L><![CDATA[</L>]]></L>']],
  ['a bracket in an attribute', '<r><L a="/>">x</L></r>', ['<L a="/>">x</L>']],
])('cuts a document with %s', (_, xml, sections) => {
  expect(sectionsOf(xml, 'L')).toEqual(sections);
  expect(joinParts(splitSections(xml, 'L'))).toBe(xml);
});

test.each(['<r><L>', '<r></L>', '<r><!-- <L/>'])('refuses the broken document %s', (xml) => {
  expect(() => splitSections(xml, 'L')).toThrow(/cut short/);
});

test('drops the sections that the rewrite empties', () => {
  const xml = '<r><L><Name>a &amp; b</Name></L><L><Name>c</Name></L></r>';
  const kept = replaceSections(xml, 'L', (section) =>
    firstText(section, 'Name') === 'a & b' ? '' : section,
  );
  expect(kept).toBe('<r><L><Name>c</Name></L></r>');
});

test('relinks the upstream alone, and keeps the key', () => {
  const links = new Links('https://maps.example/gs', ['http://gs:8080/geoserver'], 'k');
  expect(relinkDocument('<a href="http://gs:8080/geoserver/ows?a=1&amp;">http://other/x</a>', links)).toBe(
    '<a href="https://maps.example/gs/ows?authkey=k&amp;a=1&amp;">http://other/x</a>',
  );
});

import { parseXml } from '../../../xml/parse.js';
import { writeAttributes } from '../../../xml/write.js';
import { sectionsOf } from '../../capabilities/sections.js';
import { membersOf } from '../../output/json-scan.js';
import type { InfoFormat } from './formats.js';

/** One answer from several, each of which holds features. The bounds of the collections are left out. */
export function merged(answers: readonly string[], { kind }: InfoFormat, count: number): string {
  if (answers.length === 1 || kind === 'text') return answers.join('');
  if (kind === 'json') return mergedJson(answers, count);
  return kind === 'html' ? mergedHtml(answers) : mergedGml(answers, kind === 'gml2');
}

/** Values are copied as text, so that 64-bit numbers keep their digits. */
function mergedJson(answers: readonly string[], count: number): string {
  const values = new Map<string, string>();
  const features: string[] = [];
  for (const answer of answers) {
    for (const { key, valueStart, end } of membersOf(answer, answer.indexOf('{'))) {
      const value = answer.slice(valueStart, end).trim();
      if (key === 'features') features.push(value.slice(1, -1));
      if (key !== 'bbox' && (values.get(key) ?? 'null') === 'null') values.set(key, value);
    }
  }
  values.set('features', `[${features.filter(Boolean).join(',')}]`);
  if (values.has('numberReturned')) values.set('numberReturned', String(count));
  return `{${Array.from(values, ([key, value]) => `"${key}":${value}`).join(',')}}`;
}

/** The first page lends its head. */
function mergedHtml([first = '', ...others]: readonly string[]): string {
  const end = (page: string): number => page.match(/<\/body>(?![^]*<\/body>)/i)?.index ?? page.length;
  const bodies = others.map((page) => page.slice(0, end(page)).replace(/^[^]*?<body\b[^>]*>/i, ''));
  return first.slice(0, end(first)) + bodies.join('') + first.slice(end(first));
}

const collectionTag = /<((?:\w+:)?FeatureCollection)\b[^>]*>/;

function mergedGml(answers: readonly string[], needsBounds: boolean): string {
  const roots = answers.map((answer) => {
    const [tag = '', name] = collectionTag.exec(answer) ?? [];
    return parseXml(`${tag}</${name}>`).attributes;
  });
  const schemas = new Map<string, string[]>();
  for (const root of roots) {
    for (const [, uri = '', location = ''] of (root['xsi:schemaLocation'] ?? '').matchAll(/(\S+)\s+(\S+)/g)) {
      schemas.set(uri, [...(schemas.get(uri) ?? []), location]);
    }
  }
  const attributes = {
    ...Object.fromEntries(roots.flatMap((root) => Object.entries(root))),
    'xsi:schemaLocation':
      Array.from(schemas, ([uri, all]) => `${uri} ${schemaOfAll(all)}`).join(' ') || undefined,
    numberOfFeatures: undefined,
  };
  const singles = answers.flatMap((answer) => sectionsOf(answer, 'featureMember')).join('');
  const listed = answers
    .flatMap((answer) => sectionsOf(answer, 'featureMembers'))
    .map((section) => section.slice(section.indexOf('>') + 1, section.lastIndexOf('<')))
    .join('');
  const { index, 1: name } = collectionTag.exec(answers[0] ?? '') ?? { index: 0, 1: '' };
  return [
    `${answers[0]?.slice(0, index)}<${name}${writeAttributes(attributes)}>`,
    needsBounds ? unknownBounds : '',
    singles,
    listed && `<gml:featureMembers>${listed}</gml:featureMembers>`,
    `</${name}>`,
  ].join('');
}

export const unknownBounds = '<gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>';

/** A namespace has one schema, so one link has to describe the types of all the answers. */
function schemaOfAll([first = '', ...others]: readonly string[]): string {
  const typeNames = /(?<=[?&]typeName=)[^&]*/i;
  const types = new Set([first, ...others].flatMap((link) => typeNames.exec(link)?.[0].split('%2C') ?? []));
  return first.replace(typeNames, () => [...types].join('%2C'));
}

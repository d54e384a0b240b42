import { createReadStream, existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isBatch } from '../documents/batch/read.js';
import { parseBody, syntaxOf } from '../documents/body/read.js';
import { aclKinds } from '../policy/model.js';
import { decodeText } from '../text/decode.js';
import { InputError } from '../text/input-error.js';
import { readAclProperties } from './acl.js';
import { readDocument } from './document.js';
import type { Bundle } from './model.js';
import { bytesOf, fromSource } from './source.js';
import { parseYaml } from './yaml.js';

const cautions = {
  backup:
    "if GeoFence wrote this backup, it lacks the rules' address ranges and dates, the areas of ALLOW rules, and all admin rules; an import from the running server has them",
  list: 'no rule has constraints; a list that was saved without full=true lacks them',
  encoding: 'it is not UTF-8, and was read as ISO-8859-1; check the names that hold accents',
};

/** Reads a file of any known format, or the ACL files of a GeoServer data directory. */
export async function readPath(path: string): Promise<Bundle[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${path}: there is no such file`);
  const bundles: Bundle[][] = [];
  for (const file of stats.isDirectory() ? aclFilesIn(path) : [path]) {
    bundles.push(
      await fromSource(file, async () => readBytes(await bytesOf(createReadStream(file)), basename(file))),
    );
  }
  return bundles.flat();
}

function aclFilesIn(directory: string): string[] {
  const folder = existsSync(join(directory, 'security')) ? join(directory, 'security') : directory;
  const names = aclKinds.map((kind) => `${kind}.properties`);
  const files = names.map((name) => join(folder, name)).filter((file) => existsSync(file));
  if (files.length === 0) throw new InputError(`${folder}: it holds none of ${names.join(', ')}`);
  return files;
}

export async function readBytes(bytes: Uint8Array, fileName: string): Promise<Bundle[]> {
  // Properties files are Latin-1 by definition. No other format may be guessed at.
  const lenient = decodeText(bytes, { fallback: 'iso-8859-1' });
  if (lenient.trim() === '') throw new InputError('The file is empty');
  const format = formatOf(lenient, fileName);
  if (format === 'properties') {
    const bundle = readAclProperties(lenient, fileName);
    return isPlainlyEncoded(bytes) ? [bundle] : [bundle, { warnings: [cautions.encoding] }];
  }
  const text = decodeText(bytes);
  const root = format === 'yaml' ? parseYaml(text) : await parseBody(text);
  const bundles = await readDocument(root, fileName);
  if (isBatch(root) && bundles.some(mayBeLossy)) bundles.push({ warnings: [cautions.backup] });
  if (root.name === 'RuleList' && bundles.some(lacksConstraints)) bundles.push({ warnings: [cautions.list] });
  return bundles;
}

function isPlainlyEncoded(bytes: Uint8Array): boolean {
  try {
    decodeText(bytes);
    return true;
  } catch {
    return false;
  }
}

function lacksConstraints({ rules = [] }: Bundle): boolean {
  return rules.length > 0 && !rules.some(({ content }) => content.limits ?? content.layerDetails);
}

function formatOf(text: string, fileName: string): 'yaml' | 'properties' | 'xml or json' {
  const syntax = syntaxOf(text);
  if (syntax !== 'xml' && /\.ya?ml$/i.test(fileName)) return 'yaml';
  if (syntax) return 'xml or json';
  if (/\.properties$/i.test(fileName)) return 'properties';
  return /^(---|- |(rules|adminRules|users|groups|instances|acl):)/im.test(text) ? 'yaml' : 'properties';
}

/** Whether a backup shows none of the things that only a lossless one has. */
function mayBeLossy({ rules = [], adminRules, users = [] }: Bundle): boolean {
  if (rules.length === 0 || adminRules || users.some(({ passwordHash }) => passwordHash)) return false;
  return !rules.some(
    ({ content: rule }) =>
      rule.addressRange ?? rule.validAfter ?? rule.validBefore ?? rule.layerDetails?.allowedArea,
  );
}

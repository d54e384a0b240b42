import { attributeOf, childOf, childrenOf, rawTextOf, textOf, type XmlElement } from '../../../xml/tree.js';
import type { Params } from '../../params.js';
import { invalidParameter, missingParameter } from '../../refusal.js';
import type { Execute, Input, Output, ResponseForm, Traits } from '../model.js';

/** What a process's description says that an input takes. Key-value pairs do not tell. */
export type InputKinds = ReadonlyMap<string, 'literal' | 'complex' | 'box'>;

const traitNames = ['mimeType', 'encoding', 'schema', 'uom', 'dataType', 'crs', 'dimensions', 'asReference'];

/** One spelling for each process, so that a rule cannot be dodged with another that GeoServer also takes. */
export function processName(written: string | undefined): string {
  if (!written) throw missingParameter('identifier');
  if (/^[\p{L}\p{N}_.-]{1,100}(:[\p{L}\p{N}_.-]{1,100})?$/u.test(written)) return written;
  throw invalidParameter('identifier', 'expected the name of a process, such as geo:buffer');
}

export function readExecuteXml(root: XmlElement): Execute {
  const inputs = childOf(root, 'DataInputs');
  const [form] = childrenOf(childOf(root, 'ResponseForm') ?? { ...root, children: [] });
  return {
    process: processName(idOf(root)),
    inputs: inputs ? childrenOf(inputs, 'Input').map(readInput) : [],
    form: form && readForm(form),
  };
}

function idOf(element: XmlElement): string {
  return textOf(childOf(element, 'Identifier'));
}

function traitsOf(element: XmlElement): Traits {
  return Object.fromEntries(traitNames.map((name) => [name, attributeOf(element, name)]));
}

function readInput(input: XmlElement): Input {
  const id = idOf(input);
  const data = childOf(input, 'Data');
  const holder = childOf(input, 'Reference') ?? (data && childrenOf(data)[0]);
  if (!holder) throw invalidParameter(id || 'DataInputs', 'an input needs Data or a Reference');
  return { id, traits: traitsOf(holder), value: readValue(holder, id) };
}

function readValue(holder: XmlElement, id: string): Input['value'] {
  switch (holder.name) {
    case 'LiteralData':
      return { kind: 'literal', text: rawTextOf(holder) };
    case 'ComplexData':
      return { kind: 'complex', content: holder.children };
    case 'BoundingBoxData':
      return {
        kind: 'box',
        lower: textOf(childOf(holder, 'LowerCorner')),
        upper: textOf(childOf(holder, 'UpperCorner')),
      };
    case 'Reference':
      if (childOf(holder, 'BodyReference')) {
        throw invalidParameter(id, 'send the body itself, not a BodyReference');
      }
      return {
        kind: 'reference',
        href: attributeOf(holder, 'href')?.trim() ?? '',
        headers: childrenOf(holder, 'Header'),
        body: childOf(holder, 'Body')?.children,
      };
    default:
      throw invalidParameter(id, `${holder.name} is no kind of data`);
  }
}

function readForm(form: XmlElement): ResponseForm {
  const raw = form.name === 'RawDataOutput';
  return {
    raw,
    outputs: (raw ? [form] : childrenOf(form, 'Output')).map((output) => ({
      id: idOf(output),
      traits: traitsOf(output),
    })),
    store: isTrue(attributeOf(form, 'storeExecuteResponse')),
    status: isTrue(attributeOf(form, 'status')),
  };
}

function isTrue(text = ''): boolean {
  return /^(true|1)$/i.test(text);
}

export function readExecutePairs(params: Params, kinds: InputKinds): Execute {
  const raw = params.get('RAWDATAOUTPUT');
  const outputs = itemsOf(raw ?? params.get('RESPONSEDOCUMENT')).map(({ id, traits }): Output => ({
    id,
    traits,
  }));
  const store = isTrue(params.get('STOREEXECUTERESPONSE'));
  const form = { raw: raw !== undefined, outputs, store, status: isTrue(params.get('STATUS')) };
  return {
    process: processName(params.get('IDENTIFIER')),
    inputs: itemsOf(params.get('DATAINPUTS')).map((item) => inputOf(item, kinds)),
    form: outputs.length > 0 || store ? form : undefined,
  };
}

interface Item extends Output {
  readonly text: string;
  readonly href?: string;
}

/** `id=value@attribute=value;…`. */
function itemsOf(list = ''): Item[] {
  return list
    .split(';')
    .filter((item) => item.trim() !== '')
    .map((item) => {
      const [[id, text] = ['', ''], ...rest] = item.split('@').map(halves);
      const attributes = new Map(
        rest.map(([key, value]) => [key.toLowerCase().replace('xlink:', ''), value]),
      );
      const traits = Object.fromEntries(traitNames.map((name) => [name, attributes.get(name.toLowerCase())]));
      return { id, text, traits, href: attributes.get('href') };
    });
}

function halves(pair: string): [string, string] {
  const equals = pair.indexOf('=');
  return equals === -1 ? [pair.trim(), ''] : [pair.slice(0, equals).trim(), pair.slice(equals + 1)];
}

function inputOf({ id, text, traits, href }: Item, kinds: InputKinds): Input {
  if (href !== undefined) {
    return { id, traits, value: { kind: 'reference', href: unescaped(href), headers: [] } };
  }
  const kind = kinds.get(id) ?? 'literal';
  if (kind === 'literal') return { id, traits, value: { kind, text } };
  if (kind === 'complex') return { id, traits, value: { kind, content: [text] } };
  const [minX, minY, maxX, maxY, crs] = text.split(',');
  return { id, traits: { crs }, value: { kind, lower: `${minX} ${minY}`, upper: `${maxX} ${maxY}` } };
}

/** The specification has a URL escaped once more inside the list; not every client does so. */
function unescaped(href: string): string {
  return /^https?%3A/i.test(href) ? (new URLSearchParams(`href=${href}`).get('href') ?? '') : href;
}

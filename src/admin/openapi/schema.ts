import type { Content, ResponseDoc, Schema } from './model.js';

export const text = (description?: string): Schema => ({ type: 'string', description });
export const integer = (description?: string): Schema => ({ type: 'integer', description });
export const flag = (description?: string): Schema => ({ type: 'boolean', description });
export const day = (description?: string): Schema => ({ type: 'string', format: 'date', description });
export const choice = (values: readonly string[]): Schema => ({ type: 'string', enum: values });

export function record(properties: Readonly<Record<string, Schema>>, xmlName?: string): Schema {
  return { type: 'object', properties, ...(xmlName && { xml: { name: xmlName } }) };
}

export function attribute(schema: Schema): Schema {
  return { ...schema, xml: { attribute: true } };
}

/** In XML, an element that repeats. */
export function repeated(items: Schema, xmlName: string): Schema {
  return { type: 'array', items: { ...items, xml: { name: xmlName } } };
}

/** In XML, an element that repeats inside a wrapper. */
export function wrapped(items: Schema, xmlName: string): Schema {
  return { ...repeated(items, xmlName), xml: { wrapped: true } };
}

export function xmlOrJson(xml: Schema, json = xml): Content {
  return { 'application/xml': xml, 'application/json': json };
}

export function plainText(description: string, schema: Schema): ResponseDoc {
  return { description, content: { 'text/plain': schema } };
}

export function xmlText(description: string, schema: Schema): ResponseDoc {
  return { description, content: { 'text/xml': schema } };
}

export const created: ResponseDoc = {
  ...plainText('Created; the body is the new id', integer()),
  headers: { ETag: 'The new id, in quotes', ID: 'The new id', Location: 'The path of the new item' },
};

export const pagingQuery = {
  page: integer('Counts from 0; needs entries'),
  entries: integer('Items on a page; needs page'),
};

export const formatQuery = {
  format: { ...choice(['xml', 'json']), description: 'Beats Accept. A suffix, .xml or .json, does the same' },
};

export const notAcceptable = { 406: 'Accept admits neither XML nor JSON' };

import type { Params } from '../../ogc/params.js';
import { xmlDocument, type Markup } from '../../xml/write.js';

export interface SampleRequest {
  readonly params: Params;
  /** The server's own address, which ends in `/geoserver`. */
  readonly base: string;
  /** What a virtual service adds to the base: nothing, the workspace, or the workspace and a layer. */
  readonly scope: readonly string[];
}

export interface Answer {
  readonly type: string;
  readonly body: string | Buffer;
}

/** By the name of the operation in lower case. */
export type Operations = ReadonlyMap<string, (request: SampleRequest) => Answer | Promise<Answer>>;

export const xmlAnswer = (root: Markup, type = 'text/xml'): Answer => ({ type, body: xmlDocument(root) });
export const jsonAnswer = (value: object): Answer => ({
  type: 'application/json',
  body: JSON.stringify(value),
});

export function endpointOf({ base, scope }: SampleRequest, service: string): string {
  return [base, ...scope, service].join('/');
}

/** The sample data never changes. */
export const updateSequence = 1;

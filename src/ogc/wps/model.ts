import type { Action } from '../../policy/model.js';
import type { XmlElement, XmlNode } from '../../xml/tree.js';
import type { CoveragePlan } from '../wcs/get-coverage/plan.js';
import type { FeaturePlan } from '../wfs/get-feature/plan.js';

export const wpsPath = '/wps';
export const wpsVersion = '1.0.0';

/** Rules name a process in their `subfield`. */
export function wpsAction(request: string, process?: string): Action {
  return { service: 'WPS', request, subfield: process };
}

/** Attributes such as `mimeType`, `encoding` and `uom`, by the names that the specification gives them. */
export type Traits = Readonly<Record<string, string | undefined>>;

export type Value =
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'complex'; readonly content: readonly XmlNode[] }
  | { readonly kind: 'box'; readonly lower: string; readonly upper: string };

export interface Reference {
  readonly kind: 'reference';
  readonly href: string;
  readonly headers: readonly XmlElement[];
  /** Makes it a POST. */
  readonly body?: readonly XmlNode[];
}

export interface Input<V = Value | Reference> {
  readonly id: string;
  readonly traits: Traits;
  readonly value: V;
}

export interface Output {
  readonly id: string;
  readonly traits: Traits;
}

export interface ResponseForm {
  /** The one output itself, with no document around it. */
  readonly raw: boolean;
  readonly outputs: readonly Output[];
  readonly store: boolean;
  readonly status: boolean;
}

export interface Execute<V = Value | Reference> {
  readonly process: string;
  readonly inputs: readonly Input<V>[];
  readonly form?: ResponseForm;
}

/** An input as it goes upstream. */
export type Source =
  | Value
  | Reference
  | { readonly kind: 'process'; readonly execute: Execute<Source> }
  /** The proxy reads the layer under the caller's limits, and sends the data along. */
  | { readonly kind: 'features'; readonly plan: FeaturePlan }
  | { readonly kind: 'coverage'; readonly plan: CoveragePlan };

/** What an input holds, whatever its name. */
export type InputData = Omit<Input<Source>, 'id'>;

import type { Rule } from '../../policy/model.js';

export type * from '../../admin/api/shapes/catalog.js';
export type * from '../../admin/api/shapes/directory.js';
export type * from '../../admin/api/shapes/rules.js';
export type * from '../../admin/api/shapes/status.js';
export type { CheckReport, Finding } from '../../diagnosis/check/findings.js';
export type { Explanation } from '../../diagnosis/explanation.js';
export type { DecisionReport, RoleTrace } from '../../diagnosis/report.js';
export type * from '../../policy/model.js';
export type { HistoryEntry, HistoryPage } from '../../store/model.js';

export interface StoredRule extends Rule {
  readonly version: string;
}

/** A window of a list. */
export interface Listing<Item> {
  readonly total: number;
  readonly matched: number;
  readonly items: readonly Item[];
}

/** Whom a question is about. */
export interface Who {
  readonly user?: string;
  /** The complete list; without it, the stored user's. */
  readonly roles?: readonly string[];
  readonly ip?: string;
  readonly date?: string;
}

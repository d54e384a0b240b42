import type { Generated, Kysely } from 'kysely';
import type { HistoryEntry, Key, StoreHealth } from '../model.js';

/** SQLite has no booleans. */
type Flag = 0 | 1;

interface EntityRow {
  id: number;
  name: string;
  created_at: string;
}

/** The only row of its table. */
interface StateRow {
  revision: number;
  /** Random for each revision: it tells apart two databases, or two pasts, with the same number. */
  stamp: string;
  is_new: Flag;
  generated_secret: string;
  /** JSON: the last id given out, by table. */
  last_ids: string;
  /** JSON. */
  acl: string;
}

/** A rule's place is kept relative to the rule before it, so that a shift of any length changes one row. */
export interface RuleRow {
  id: number;
  /** 0 for the first rule. */
  previous_id: number;
  /** Its priority less that of the rule before it. */
  priority_step: number;
  /** JSON. */
  content: string;
}

export interface Schema {
  state: StateRow;
  users: EntityRow & {
    ext_id: string | null;
    full_name: string | null;
    email_address: string | null;
    enabled: Flag;
    admin: Flag;
    password_hash: string | null;
  };
  user_groups: EntityRow & { ext_id: string | null; enabled: Flag };
  memberships: { user_id: number; group_id: number };
  instances: EntityRow & {
    description: string | null;
    base_url: string | null;
    user_name: string | null;
    encrypted_password: string | null;
  };
  access_keys: EntityRow & {
    purpose: Key['purpose'];
    user_name: string;
    /** JSON. */
    roles: string;
    description: string | null;
    expires_at: string | null;
  };
  rules: RuleRow;
  admin_rules: RuleRow;
  changes: {
    revision: number;
    stamp: string;
    /** JSON. Null when the change is so large that loading everything is the better way. */
    change: string | null;
  };
  history: {
    id: Generated<number>;
    revision: number;
    at: string;
    actor: string;
    subject: HistoryEntry['subject'];
    rule_id: number | null;
    action: HistoryEntry['action'];
    old_value: string | null;
    new_value: string | null;
  };
}

export type Sql = Kysely<Schema>;

/** What differs between the engines. A failure of either is a `StoreError` with the code UNAVAILABLE. */
export interface Database {
  readonly engine: StoreHealth['engine'];
  /** For a single statement. */
  readonly sql: Sql;
  /** A transaction that sees one revision throughout. */
  read<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** A transaction that no other writer runs beside, in any process. */
  write<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
}

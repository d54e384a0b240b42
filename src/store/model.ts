import type { Acl, AdminRule, AdminRuleContent, Rule, RuleContent } from '../policy/model.js';
import type { Policy } from '../policy/policy.js';

/** The user whose password a setting gives. */
export const adminName = 'admin';

/** When both are given, the id counts. */
export type Ref = { readonly id: number } | { readonly name: string };

export interface Entity {
  /** Never reused. */
  readonly id: number;
  readonly name: string;
  /** ISO 8601. */
  readonly createdAt: string;
}

export interface User extends Entity {
  readonly extId?: string;
  readonly fullName?: string;
  readonly emailAddress?: string;
  readonly enabled: boolean;
  readonly admin: boolean;
  /** Absent for a user who cannot log in with a password. Only a backup may show it. */
  readonly passwordHash?: string;
  readonly groupIds: readonly number[];
}

export interface Group extends Entity {
  readonly extId?: string;
  readonly enabled: boolean;
}

export interface Instance extends Entity {
  readonly description?: string;
  readonly baseUrl?: string;
  readonly userName?: string;
  /** Only a backup may show it. `Store.decrypt` gives the password. */
  readonly encryptedPassword?: string;
}

/** A secret that stands for a user: an `authkey`, or a console session. Its `name` is the secret's hash. */
export interface Key extends Entity {
  readonly purpose: 'authkey' | 'session';
  readonly userName: string;
  /** Held on top of the user's stored groups. */
  readonly roles: readonly string[];
  readonly description?: string;
  /** ISO 8601. */
  readonly expiresAt?: string;
}

/** In all `…Fields`, an absent field stays as it is, and `''` clears it. */
export interface UserFields {
  readonly extId?: string;
  readonly fullName?: string;
  readonly emailAddress?: string;
  /** True for a new user, unless given. */
  readonly enabled?: boolean;
  readonly admin?: boolean;
  readonly password?: string;
  /** From a backup, in place of `password`. */
  readonly passwordHash?: string;
  /** Replaces the membership. */
  readonly groups?: readonly Ref[];
}

export interface GroupFields {
  readonly extId?: string;
  /** True for a new group, unless given. */
  readonly enabled?: boolean;
}

export interface InstanceFields {
  readonly description?: string;
  readonly baseUrl?: string;
  readonly userName?: string;
  readonly password?: string;
  /** From a backup, in place of `password`. */
  readonly encryptedPassword?: string;
}

export type KeyFields = Omit<Key, keyof Entity>;

export interface Position {
  readonly kind: 'fixedPriority' | 'offsetFromTop' | 'offsetFromBottom';
  readonly value: number;
}

export interface Table<T extends Entity> {
  readonly size: number;
  byId(id: number): T | undefined;
  byName(name: string): T | undefined;
  /** Throws NOT_FOUND. */
  get(ref: Ref): T;
  /** Sorted by name. */
  list(): readonly T[];
}

export interface Directory {
  readonly users: Table<User>;
  readonly groups: Table<Group>;
  readonly instances: Table<Instance>;
  readonly keys: Table<Key>;
}

/** Everything stored at one revision. It never changes, and a table that a write leaves alone keeps its identity. */
export interface Snapshot extends Directory {
  readonly revision: number;
  /** Rules, admin rules and ACLs. */
  readonly policy: Policy;
}

export interface TableEditor<T extends Entity, Fields> extends Table<T> {
  insert(fields: Fields & { readonly name: string }): Promise<T>;
  update(ref: Ref, fields: Fields): Promise<T>;
  /** Without `cascade`, throws IN_USE if a rule or admin rule names it. With it, deletes those rules. */
  delete(ref: Ref, options?: { readonly cascade?: boolean }): Promise<void>;
}

export interface UserEditor extends TableEditor<User, UserFields> {
  join(user: Ref, group: Ref): Promise<void>;
  leave(user: Ref, group: Ref): Promise<void>;
}

export interface KeyEditor extends Table<Key> {
  /** The secret is not stored, and cannot be read again. */
  issue(fields: KeyFields): Promise<{ readonly key: Key; readonly secret: string }>;
  /** Undefined for never. */
  setExpiry(id: number, expiresAt: string | undefined): Promise<Key>;
  revoke(id: number): Promise<void>;
}

/** With `ifVersion`, the edit throws STALE unless `versionOf` the stored rule is the same. */
export interface Precondition {
  readonly ifVersion?: string;
}

export type Placed<Content> = Content & { readonly id: number; readonly priority: number };

export interface RuleEditor<Content> {
  readonly size: number;
  /** Throws NOT_FOUND. */
  get(id: number): Placed<Content>;
  /** In priority order. */
  list(): readonly Placed<Content>[];
  insert(content: Content, position: Position): Promise<Placed<Content>>;
  /** Replaces the whole content. A `priority` that another rule holds shifts that rule down. */
  update(
    id: number,
    content: Content,
    options?: Precondition & { readonly priority?: number },
  ): Promise<Placed<Content>>;
  delete(id: number, options?: Precondition): Promise<void>;
  /** Numbers the rules from `target`, in their present order. */
  move(ids: readonly number[], target: number): Promise<Placed<Content>[]>;
}

/** Reads see the transaction's own writes. Await each edit before the next; they validate, and throw `StoreError`. */
export interface Transaction {
  readonly users: UserEditor;
  readonly groups: TableEditor<Group, GroupFields>;
  readonly instances: TableEditor<Instance, InstanceFields>;
  readonly keys: KeyEditor;
  readonly rules: RuleEditor<RuleContent>;
  readonly adminRules: RuleEditor<AdminRuleContent>;
  readonly acl: Acl;
  /** True until a write has changed a rule, a group, an instance, the ACLs or a user other than `admin`. */
  readonly isNew: boolean;
  setAcl(acl: Acl): void;
  /** Deletes all rules, admin rules, groups and instances, and all users but administrators. Keeps the ACLs. */
  cleanup(): Promise<void>;
}

export interface HistoryEntry {
  readonly id: number;
  readonly revision: number;
  /** ISO 8601. */
  readonly at: string;
  readonly actor: string;
  readonly subject: 'rule' | 'adminRule' | 'acl';
  /** Null for the ACLs. */
  readonly ruleId: number | null;
  readonly action: 'insert' | 'update' | 'move' | 'delete';
  readonly before: Rule | AdminRule | Acl | null;
  readonly after: Rule | AdminRule | Acl | null;
}

export interface HistoryQuery {
  readonly subject?: HistoryEntry['subject'];
  /** Of a rule, unless `subject` says otherwise. */
  readonly ruleId?: number;
  readonly actor?: string;
  readonly offset: number;
  readonly limit: number;
}

export interface HistoryPage {
  readonly total: number;
  /** Newest first. */
  readonly entries: readonly HistoryEntry[];
}

export interface StoreHealth {
  readonly engine: 'sqlite' | 'postgres';
  readonly database: 'up' | 'down';
  /** The Redis connection that carries change notices. */
  readonly notices: 'up' | 'down' | 'off';
  readonly revision: number;
  /** When this node last knew itself to be current, in ISO 8601. */
  readonly syncedAt: string;
}

export interface Store {
  /** Read it once for each request. */
  readonly snapshot: Snapshot;
  /** Set only by the start that made it up, for printing. */
  readonly generatedAdminPassword?: string;
  /** All or nothing: a throw rolls back, and is passed on. `snapshot` shows the result before this resolves. */
  write<T>(actor: string, edit: (tx: Transaction) => T | Promise<T>): Promise<T>;
  history(query: HistoryQuery): Promise<HistoryPage>;
  /** Applies what other nodes have written, without waiting for the next poll. */
  refresh(): Promise<void>;
  /** Undefined if it was encrypted under another secret. */
  decrypt(encryptedPassword: string): string | undefined;
  /** Calls the listener with each new snapshot, until the returned function is called. */
  subscribe(listener: (snapshot: Snapshot) => void): () => void;
  health(): StoreHealth;
  close(): Promise<void>;
}

export interface StoreLog {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface StoreOptions {
  /** A file path, `:memory:`, or a `postgres://` URL. */
  readonly database: string;
  /** A `redis://` URL, for change notices. */
  readonly redis?: string;
  /** Encrypts the passwords of instances. */
  readonly secret?: string;
  /** Makes the user `admin` an enabled administrator with this password. */
  readonly adminPassword?: string;
  /** Without `adminPassword`: create `admin` with a made-up one, if there is no administrator. For `serve`. */
  readonly generateAdmin?: boolean;
  readonly log?: StoreLog;
  readonly pollMs?: number;
  /** How long the database may take to answer before it counts as down. */
  readonly timeoutMs?: number;
}

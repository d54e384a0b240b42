import { isDeepStrictEqual } from 'node:util';
import type { Acl, AdminRuleContent, RuleContent } from '../../policy/model.js';
import type { Cipher } from '../cipher.js';
import { StoreError } from '../errors.js';
import type {
  Group,
  Instance,
  Key,
  KeyEditor,
  Ref,
  Transaction,
  User,
  UserEditor,
  UserFields,
} from '../model.js';
import type { Change, State } from '../state.js';
import type { TableDraft } from '../table.js';
import { entityEditor, keyEditor } from './entities.js';
import type { Journal } from './journal.js';
import { mergeGroup, mergeInstance, mergeUser } from './merge.js';
import { adminRules, dataRules } from './rule-kinds.js';
import { RulesDraft, type ReferenceField } from './rules.js';

interface DraftOptions {
  readonly state: State;
  readonly journal: Journal;
  readonly cipher: Cipher;
  readonly isNew: boolean;
}

/** A transaction, worked out in memory. This class holds what concerns more than one table. */
export class Draft implements Transaction {
  readonly users: UserEditor;
  readonly groups: Transaction['groups'];
  readonly instances: Transaction['instances'];
  readonly keys: KeyEditor;
  readonly rules: RulesDraft<RuleContent>;
  readonly adminRules: RulesDraft<AdminRuleContent>;
  readonly isNew: boolean;
  readonly journal: Journal;

  readonly #before: State;
  readonly #users: TableDraft<User>;
  readonly #groups: TableDraft<Group>;
  readonly #instances: TableDraft<Instance>;
  readonly #keys: TableDraft<Key>;

  constructor({ state, journal, cipher, isNew }: DraftOptions) {
    this.isNew = isNew;
    this.journal = journal;
    this.#before = state;
    this.#users = state.users.draft();
    this.#groups = state.groups.draft();
    this.#instances = state.instances.draft();
    this.#keys = state.keys.draft();

    this.rules = new RulesDraft(dataRules, journal);
    this.adminRules = new RulesDraft(adminRules, journal);
    this.keys = keyEditor(this.#keys, journal);
    this.users = this.#userEditor();
    this.groups = entityEditor(this.#groups, journal, {
      counter: 'group',
      merge: mergeGroup,
      release: async ({ id, name }, cascade) => {
        await this.#releaseRules('Group', 'roleName', name, cascade);
        this.#leaveGroups((groupId) => groupId === id);
      },
    });
    this.instances = entityEditor(this.#instances, journal, {
      counter: 'instance',
      merge: (base, fields) => mergeInstance(base, fields, cipher),
      release: ({ name }, cascade) => this.#releaseRules('Instance', 'instance', name, cascade),
    });
  }

  get acl(): Acl {
    return this.journal.policy.acl;
  }

  setAcl(acl: Acl): void {
    const before = this.acl;
    if (isDeepStrictEqual(acl, before)) return;
    this.journal.apply({ kind: 'setAcl', acl });
    this.journal.events.push({ subject: 'acl', ruleId: null, action: 'update', before, after: acl });
  }

  async cleanup(): Promise<void> {
    await this.rules.clear();
    await this.adminRules.clear();
    for (const user of this.#users.list()) if (!user.admin) this.#users.remove(user.id);
    this.#leaveGroups(() => true);
    for (const { id } of this.#groups.list()) this.#groups.remove(id);
    for (const { id } of this.#instances.list()) this.#instances.remove(id);
  }

  finish(): Change {
    const users = this.#users.change();
    if (users.put.length + users.deleted.length > 0) this.#revokeOrphanedKeys();
    return {
      policy: this.journal.changes,
      users,
      groups: this.#groups.change(),
      instances: this.#instances.change(),
      keys: this.#keys.change(),
    };
  }

  #userEditor(): UserEditor {
    const editor = entityEditor<User, UserFields>(this.#users, this.journal, {
      counter: 'user',
      merge: (base, fields) => mergeUser(base, fields, this.#groups),
      release: ({ name }, cascade) => this.#releaseRules('User', 'userName', name, cascade),
    });
    const setMember = async (user: Ref, group: Ref, member: boolean): Promise<void> => {
      const { groupIds } = editor.get(user);
      const { id } = this.#groups.get(group);
      const others = groupIds.filter((other) => other !== id).map((other) => ({ id: other }));
      await editor.update(user, { groups: member ? [...others, { id }] : others });
    };
    return Object.assign(editor, {
      join: (user: Ref, group: Ref) => setMember(user, group, true),
      leave: (user: Ref, group: Ref) => setMember(user, group, false),
    });
  }

  async #releaseRules(noun: string, field: ReferenceField, name: string, cascade: boolean): Promise<void> {
    for (const rules of [this.rules, this.adminRules]) {
      const ids = await rules.naming(field, name);
      if (ids.length > 0 && !cascade) {
        const which = `${rules === this.rules ? 'rule' : 'admin rule'} ${ids[0]}`;
        const more = ids.length > 1 ? ` and ${ids.length - 1} more` : '';
        throw new StoreError(
          'IN_USE',
          `${noun} ${name} is named by ${which}${more}. Use cascade=true to delete them`,
        );
      }
      for (const id of ids) await rules.delete(id);
    }
  }

  #leaveGroups(isGone: (groupId: number) => boolean): void {
    for (const user of [...this.#users.values()].filter(({ groupIds }) => groupIds.some(isGone))) {
      this.#users.put({ ...user, groupIds: user.groupIds.filter((id) => !isGone(id)) });
    }
  }

  /**
   * Keys go with their user, and sessions with the password. This is judged by name and at the end,
   * so that a restore, which deletes users and puts them back, keeps them.
   */
  #revokeOrphanedKeys(): void {
    for (const key of this.#before.keys.values()) {
      const before = this.#before.users.byName(key.userName);
      const after = this.#users.byName(key.userName);
      const newPassword = key.purpose === 'session' && after?.passwordHash !== before?.passwordHash;
      if (before && (!after || newPassword)) this.#keys.remove(key.id);
    }
  }
}

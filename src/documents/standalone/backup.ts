import type { Snapshot } from '../../store/model.js';
import { element, type Markup } from '../../xml/write.js';
import type { Service } from '../batch/read.js';
import { groupXml, instanceXml, userXml } from './write-entities.js';
import { backupRuleXml } from './write-rules.js';

/** Each kind comes after those that it refers to. */
export const backupOrder = ['groups', 'users', 'instances', 'rules', 'adminrules'] as const;

/** Tells an import that this backup, unlike GeoFence's, leaves nothing out. */
export const losslessHeader = 'x-fenceline-backup';

/** The operations of a batch that inserts everything of the given kinds, apart from administrators. */
export function* backupOperations(snapshot: Snapshot, services: readonly Service[]): Generator<Markup> {
  for (const service of services) {
    for (const payload of payloadsOf(snapshot, service)) {
      yield element('operation', { service, type: 'insert' }, payload);
    }
  }
}

function* payloadsOf(snapshot: Snapshot, service: Service): Generator<Markup> {
  const { groups, users, instances, policy } = snapshot;
  switch (service) {
    case 'groups':
      for (const group of groups.list()) yield groupXml('userGroup', group, 'backup');
      return;
    case 'users':
      for (const user of users.list()) if (!user.admin) yield userXml('user', user, snapshot, 'backup');
      return;
    case 'instances':
      for (const instance of instances.list()) yield instanceXml('instance', instance, 'backup');
      return;
    case 'rules':
      for (const rule of policy.rules) yield backupRuleXml(rule, snapshot);
      return;
    case 'adminrules':
      for (const rule of policy.adminRules) yield backupRuleXml(rule, snapshot);
  }
}

import type { FunctionComponent } from 'preact';
import { AclPage } from '../acl/acl-page.js';
import { AdminRulesPage } from '../acl/admin-rules-page.js';
import { GroupsPage } from '../directory/groups-page.js';
import { InstancesPage } from '../directory/instances-page.js';
import { KeysPage } from '../directory/keys-page.js';
import { UsersPage } from '../directory/users-page.js';
import { MatrixPage } from '../matrix/matrix-page.js';
import { BackupPage } from '../operations/backup-page.js';
import { DenialsPage } from '../operations/denials-page.js';
import { HealthPage } from '../operations/health-page.js';
import { HistoryPage } from '../operations/history-page.js';
import { RulesPage } from '../rules/rules-page.js';
import type { Route } from '../state/route.js';
import type { IconName } from '../ui/icon.js';
import { ViewAsPage } from '../view-as/view-as-page.js';

interface PageEntry {
  readonly path: string;
  readonly title: string;
  readonly icon: IconName;
  readonly View: FunctionComponent<Route>;
}

export const sections: readonly { readonly title: string; readonly pages: readonly PageEntry[] }[] = [
  {
    title: 'Access',
    pages: [
      { path: 'rules', title: 'Rules', icon: 'rules', View: RulesPage },
      { path: 'view-as', title: 'View as', icon: 'eye', View: ViewAsPage },
      { path: 'matrix', title: 'Who sees what', icon: 'grid', View: MatrixPage },
      { path: 'acl', title: 'GeoServer ACL', icon: 'shield', View: AclPage },
      { path: 'admin-rules', title: 'Admin rules', icon: 'folder', View: AdminRulesPage },
    ],
  },
  {
    title: 'Directory',
    pages: [
      { path: 'users', title: 'Users', icon: 'user', View: UsersPage },
      { path: 'groups', title: 'Groups', icon: 'group', View: GroupsPage },
      { path: 'keys', title: 'Keys', icon: 'key', View: KeysPage },
      { path: 'instances', title: 'Instances', icon: 'server', View: InstancesPage },
    ],
  },
  {
    title: 'Operations',
    pages: [
      { path: 'denials', title: 'Denials', icon: 'ban', View: DenialsPage },
      { path: 'history', title: 'History', icon: 'clock', View: HistoryPage },
      { path: 'backup', title: 'Backup', icon: 'archive', View: BackupPage },
      { path: 'health', title: 'Health', icon: 'pulse', View: HealthPage },
    ],
  },
];

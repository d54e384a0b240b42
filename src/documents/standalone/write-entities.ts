import type { Directory, Entity, Group, Instance, User } from '../../store/model.js';
import { element, optionalElement as field, type Content, type Markup } from '../../xml/write.js';

/** An answer shows ids. A backup leaves them out, and holds the protected form of passwords. */
type Purpose = 'answer' | 'backup';

export function referenceXml(root: string, entity: Partial<Entity>, purpose: Purpose): Markup {
  return element(root, {}, purpose === 'answer' ? field('id', entity.id) : null, field('name', entity.name));
}

export function userXml(root: string, user: User, directory: Directory, purpose: Purpose): Markup {
  const groups = user.groupIds
    .flatMap((id) => directory.groups.byId(id) ?? [])
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((group) => referenceXml('group', group, purpose));
  return element(
    root,
    { enabled: user.enabled, admin: user.admin },
    identityOf(user, purpose),
    purpose === 'backup' ? field('passwordHash', user.passwordHash) : null,
    field('fullName', user.fullName),
    field('emailAddress', user.emailAddress),
    element('groups', {}, groups),
  );
}

export function userItemXml({ id, extId, name, enabled }: User): Markup {
  return element('User', { enabled }, field('id', id), field('extId', extId), field('userName', name));
}

export function groupXml(root: string, group: Group, purpose: Purpose): Markup {
  const created = purpose === 'answer' ? field('dateCreation', group.createdAt) : null;
  return element(root, { enabled: group.enabled }, identityOf(group, purpose), created);
}

export function instanceXml(root: string, instance: Instance, purpose: Purpose): Markup {
  return element(
    root,
    {},
    identityOf(instance, purpose),
    field('description', instance.description),
    field('baseURL', instance.baseUrl),
    field('username', instance.userName),
    purpose === 'backup' ? field('encryptedPassword', instance.encryptedPassword) : null,
  );
}

export function instanceItemXml(instance: Instance): Markup {
  const { baseUrl, description } = instance;
  return element(
    'Instance',
    {},
    identityOf(instance, 'answer'),
    field('url', baseUrl),
    field('description', description),
  );
}

function identityOf({ id, extId, name }: Entity & { readonly extId?: string }, purpose: Purpose): Content {
  return [purpose === 'answer' ? field('id', id) : null, field('extId', extId), field('name', name)];
}

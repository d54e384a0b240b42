import { RuleError } from '../../policy/rule-error.js';
import type { Directory, Placed, Position, Precondition, Transaction } from '../../store/model.js';
import type { AnyContent, RuleInput, RuleKind } from './model.js';

/** The content of a rule that has nothing but what `input` says. */
export function contentOf<Content extends AnyContent>(
  kind: RuleKind<Content>,
  input: RuleInput<Content>,
): Content {
  if (!input.access) throw new RuleError('access', `it is missing; give one of ${kind.accesses.join(', ')}`);
  return kind.merge(kind.blank(input.access), input);
}

export async function insertRule<Content extends AnyContent>(
  tx: Transaction,
  kind: RuleKind<Content>,
  input: RuleInput<Content>,
): Promise<Placed<Content>> {
  const position: Position = input.position ?? { kind: 'fixedPriority', value: 0 };
  return kind.editorIn(tx).insert(contentOf(kind, resolved(tx, input)), position);
}

export interface Update<Content extends AnyContent> extends Precondition {
  readonly id: number;
  readonly input: RuleInput<Content>;
  /** Erase what the input leaves out, apart from access, priority and instance. */
  readonly replace?: boolean;
}

export async function updateRule<Content extends AnyContent>(
  tx: Transaction,
  kind: RuleKind<Content>,
  { id, input, replace, ifVersion }: Update<Content>,
): Promise<Placed<Content>> {
  const editor = kind.editorIn(tx);
  const stored = editor.get(id);
  const base = replace ? { ...kind.blank(stored.access), instance: stored.instance } : stored;
  return editor.update(id, kind.merge(base, resolved(tx, input)), {
    priority: input.position?.value,
    ifVersion,
  });
}

/** Puts the names of the referenced entities in the match. A flat name wins over a reference. */
function resolved<Content extends AnyContent>(
  directory: Directory,
  input: RuleInput<Content>,
): RuleInput<Content> {
  if (!input.references) return input;
  const { match, references } = input;
  const { user, group, instance } = references;
  return {
    ...input,
    match: {
      ...match,
      userName: match.userName || (user ? directory.users.get(user).name : match.userName),
      roleName: match.roleName || (group ? directory.groups.get(group).name : match.roleName),
      instance: instance ? directory.instances.get(instance).name : match.instance,
    },
  };
}

import { type AclAnswer, allowedByDefault } from './acl/grants.js';
import { mayRead, mayWrite } from './acl/layers.js';
import { containersOf, insideContainers, isOpaque, throughGroup } from './groups.js';
import type { Action, Nesting, Resource, Target } from './model.js';
import type { Policy } from './policy.js';
import type { Subject } from './subject.js';
import { walkRules, type Walks } from './walk.js';

export interface Question {
  readonly subject: Subject;
  readonly action: Action;
  /** Absent for an action that names no layer. */
  readonly target?: Target;
  /** Counts only without a target: a question about a workspace as a whole. */
  readonly workspace?: string;
  /** The groups by which the target was reached, outermost first. */
  readonly through?: readonly Target[];
  readonly nesting?: Nesting;
}

/** The rules of both systems that bear on a question, before anything is merged. */
export interface MatchedRules {
  /** The target's walks, narrowed by its groups. Absent for an administrator, for whom no rule is read. */
  readonly walks?: Walks;
  /** The walks of the groups, and of an EO group's root, that were taken into account. */
  readonly related: readonly Walks[];
  readonly read: AclAnswer;
  readonly write: AclAnswer;
  /** A denial that follows from how groups are built. */
  readonly barred?: 'opaque' | 'root';
}

const ungrouped: Nesting = { groupsHolding: () => [] };

/** The cheap half of a decision: matching and walking. */
export function matchRules(policy: Policy, question: Question): MatchedRules {
  const { subject, action, target, through = [], nesting = ungrouped } = question;
  const named = through[0] ?? target;
  const containers = named ? containersOf(named, action, nesting) : [];
  const barred = containers.length > 0 && containers.every(isOpaque) ? 'opaque' : undefined;
  if (subject.isAdministrator) {
    return { related: [], read: allowedByDefault, write: allowedByDefault, barred };
  }

  const walk = (resource: Resource): Walks => walkRules(policy.rules, subject, action, resource);
  const around = containers.filter((group) => !isOpaque(group)).map((group) => walk(resourceOf(group)));
  const enclosing = through.map((group) => walk(resourceOf(group)));
  const own = walk(target ? resourceOf(target) : { workspace: question.workspace });
  // Containers bear on what the request names: the outermost group, or else the target itself.
  const [outermost = own, ...inner] = enclosing;
  const narrowed = insideContainers(outermost, around);
  const walks = enclosing.length > 0 ? [narrowed, ...inner].reduce(throughGroup, own) : narrowed;

  const matched = {
    walks,
    related: [...around, ...enclosing],
    ...askAcl(policy, question),
    barred,
  } as const;
  return target?.root
    ? withRoot(matched, policy, {
        ...question,
        target: target.root.published,
        through: [...through, target],
      })
    : matched;
}

export function isGranted({ walks, read, barred }: MatchedRules): boolean {
  return !barred && read.allowed && (walks?.byRole.some((walk) => walk.limit) ?? true);
}

/** An EO group draws its root, and is denied with it. */
function withRoot(group: MatchedRules, policy: Policy, question: Question): MatchedRules {
  const root = isGranted(group) ? matchRules(policy, question) : undefined;
  if (!root?.walks || isGranted(root)) return group;
  return { ...group, related: [...group.related, root.walks], barred: 'root' };
}

function askAcl({ acl }: Policy, question: Question): Pick<MatchedRules, 'read' | 'write'> {
  const { subject, action, workspace, through = [], nesting = ungrouped } = question;
  const target = question.target ?? (workspace ? { kind: 'layer', workspace, name: '*' } : undefined);
  if (!target) return { read: allowedByDefault, write: allowedByDefault };
  // An opaque group opens its members only to those who come through it.
  const containers = (member: Target): Target[] =>
    containersOf(member, action, question.target ? nesting : ungrouped).filter(
      (group) => !isOpaque(group) || through.includes(group),
    );
  const reads = [...through, target].map((each) => mayRead(acl, subject, each, containers));
  const read = reads.find((answer) => !answer.allowed) ?? reads.at(-1) ?? allowedByDefault;
  return { read, write: mayWrite(acl, subject, target) };
}

function resourceOf({ workspace, name }: Target): Resource {
  return { workspace, layer: name };
}

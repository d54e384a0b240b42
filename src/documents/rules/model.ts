import type {
  AdminRuleContent,
  LayerDetails,
  RuleContent,
  RuleLimits,
  RuleMatch,
} from '../../policy/model.js';
import type { Policy } from '../../policy/policy.js';
import type { Placed, Position, Ref, RuleEditor, Transaction } from '../../store/model.js';

export type AnyContent = RuleContent | AdminRuleContent;

/** An absent field stays as it is, and `''` clears it. */
export type Patch<Fields> = { readonly [Key in keyof Fields]?: Fields[Key] | '' };

/** What a request says of a rule, in either dialect. */
export interface RuleInput<Content extends AnyContent> {
  readonly access?: Content['access'];
  readonly position?: Position;
  readonly match: Patch<RuleMatch>;
  /** Stored entities that stand for fields of the match, and so must exist. */
  readonly references?: { readonly user?: Ref; readonly group?: Ref; readonly instance?: Ref };
  readonly limits?: Patch<RuleLimits>;
  readonly layerDetails?: Patch<LayerDetails>;
  /** The standalone API's one element for both of the above. */
  readonly constraints?: Patch<LayerDetails>;
}

export interface RuleSource<Content> extends Iterable<Placed<Content>> {
  get(id: number): Placed<Content> | undefined;
}

/** What tells rules from admin rules. The rest of their handling is shared. */
export interface RuleKind<Content extends AnyContent> {
  /** Its name in paths and batches. */
  readonly service: 'rules' | 'adminrules';
  readonly noun: 'rule' | 'admin rule';
  readonly accesses: readonly Content['access'][];
  readonly listIn: (policy: Policy) => RuleSource<Content>;
  readonly editorIn: (tx: Transaction) => RuleEditor<Content>;
  /** A rule that applies to everything and has no limits. */
  readonly blank: (access: Content['access']) => Content;
  /** The content that results from writing `input` over `base`. */
  readonly merge: (base: Content, input: RuleInput<Content>) => Content;
  /** Checks the content, and gives it the form in which it would be stored. */
  readonly validate: (content: Content) => Content;
}

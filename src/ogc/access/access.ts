import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Catalog, Group, Published } from '../../catalog/model.js';
import { mayUseService } from '../../policy/acl/services.js';
import { decide, unrestricted } from '../../policy/decide.js';
import { isOpaque } from '../../policy/groups.js';
import { matchRules, isGranted, type Question } from '../../policy/matched-rules.js';
import type { Action, Caller, Decision } from '../../policy/model.js';
import type { AreaCache } from '../../policy/pending-area.js';
import type { Policy } from '../../policy/policy.js';
import { type Subject, subjectOf } from '../../policy/subject.js';
import { addTo, remember } from '../../util/maps.js';
import { isUnlimited } from '../decision.js';
import type { Access } from '../model.js';
import { Challenge } from '../refusal.js';
import { cachedDecision } from './decision-cache.js';
import { followsGetFeature, getFeature, withinReading } from './reading.js';

/** A decision that was given, for the audit log and for `explain`. */
export interface Observation {
  readonly action: Action;
  /** Absent for an action that names no layer, and for a denial by GeoServer's service rules. */
  readonly published?: Published;
  readonly through?: readonly Group[];
  readonly decision: Decision;
}

export interface AccessOptions {
  readonly policy: Policy;
  readonly catalog: Catalog;
  readonly caller: Caller;
  readonly cache?: AreaCache;
  readonly observe?: (observation: Observation) => void;
  /** Observes the true decisions and enforces none. */
  readonly reportOnly?: boolean;
}

/** What is known under one policy and one catalog. It is dropped with either. */
interface Memory {
  /** From all that the rules can tell of a caller to a short key. */
  readonly classes: LRUCache<string, string>;
  readonly decisions: LRUCache<string, Promise<Decision>>;
  readonly workspaces: LRUCache<string, Promise<boolean>>;
  readonly unrestricted: LRUCache<string, Promise<boolean>>;
}

const memories = new WeakMap<Policy, WeakMap<Catalog, Memory>>();
const contents = new WeakMap<Catalog, Map<string | undefined, Published[]>>();
/** Keeps the keys of two processes apart. */
const keyPrefix = randomBytes(6).toString('base64url');
let classCount = 0;

/** Cheap enough to call for every request. */
export function createAccess(options: AccessOptions): Access {
  const access = new PolicyAccess(options);
  return options.reportOnly ? reportingOnly(access, options.catalog) : access;
}

class PolicyAccess implements Access {
  readonly caller: Caller;
  readonly cacheKey: string;
  private readonly subject: Subject;
  private readonly memory: Memory;

  constructor(private readonly options: AccessOptions) {
    this.caller = options.caller;
    this.subject = subjectOf(options.caller);
    this.memory = memoryOf(options.policy, options.catalog);
    const traits = traitsOf(this.subject, options.policy);
    this.cacheKey = remember(this.memory.classes, traits, () => `${keyPrefix}${(++classCount).toString(36)}`);
  }

  decide(action: Action, published: Published, through?: readonly Group[]): Promise<Decision> {
    return this.observed(action, published, through);
  }

  decideAction(action: Action): Promise<Decision> {
    return this.observed(action);
  }

  seesWorkspace(action: Action, workspace: string): Promise<boolean> {
    const { policy, catalog } = this.options;
    if (!catalog.namespaces.has(workspace)) return Promise.resolve(false);
    return remember(this.memory.workspaces, this.keyOf(action) + workspace, async () => {
      if (policy.acl.catalogMode !== 'HIDE') return true;
      if (isGranted(matchRules(policy, { subject: this.subject, action, workspace }))) return true;
      for (const published of contentsOf(catalog).get(workspace) ?? []) {
        const { readable, mode } = await this.decision(action, published);
        if (readable || mode !== 'HIDE') return true;
      }
      return false;
    });
  }

  isUnrestricted(action: Action): Promise<boolean> {
    return remember(this.memory.unrestricted, this.keyOf(action), async () => {
      if (this.subject.isAdministrator) return true;
      const { catalog } = this.options;
      // No target stands for a layer that the catalog does not know.
      for (const target of [undefined, ...catalog.groups.values(), ...catalog.layers.values()]) {
        // What an opaque group holds is barred to everyone who does not come through it.
        const opaque = target && catalog.groupsHolding(target).filter(isOpaque).slice(0, 1);
        if (!isUnlimited(await this.decision(action, target, opaque))) return false;
      }
      return true;
    });
  }

  requireService(action: Action): void {
    const { allowed, rule } = mayUseService(this.options.policy.acl, this.subject, action);
    if (allowed) return;
    this.options.observe?.({ action, decision: serviceDenied });
    throw new Challenge(`The service rule ${rule?.resource} denies ${action.service} ${action.request}`);
  }

  private observed(action: Action, published?: Published, through?: readonly Group[]): Promise<Decision> {
    const { observe } = this.options;
    const pending = this.decision(action, published, through);
    if (!observe) return pending;
    return pending.then((decision) => {
      observe({ action, published, through, decision });
      return decision;
    });
  }

  private decision(action: Action, target?: Published, through: readonly Group[] = []): Promise<Decision> {
    const { policy, catalog, cache } = this.options;
    let key = this.keyOf(action);
    if (target) key += target.kind + delimited(target.workspace) + delimited(target.name);
    for (const group of through) key += delimited(group.workspace) + delimited(group.name);
    return remember(this.memory.decisions, key, () => {
      const question: Question = { subject: this.subject, action, target, through, nesting: catalog };
      const own = cachedDecision(decide(matchRules(policy, question), policy.acl.catalogMode), cache);
      if (!target || !followsGetFeature(action)) return own;
      const reading = this.decision(getFeature, target, through);
      const mayAsk = mayUseService(policy.acl, this.subject, getFeature).allowed;
      if (reading === own && mayAsk) return own;
      return Promise.all([own, reading]).then((decisions) => {
        const held = withinReading(action, ...decisions);
        return mayAsk ? held : withinReading(action, held, serviceDenied);
      });
    });
  }

  private keyOf({ service, request, subfield, tile }: Action): string {
    return `${this.cacheKey}${tile ? '#' : ' '}${delimited(service)}${delimited(request)}${delimited(subfield)}`;
  }
}

const serviceDenied: Decision = {
  ...unrestricted,
  grant: 'DENY',
  readable: false,
  writable: false,
  mode: 'CHALLENGE',
};

function reportingOnly(access: Access, catalog: Catalog): Access {
  return {
    caller: access.caller,
    cacheKey: `${access.cacheKey} report`,
    decide: (action, published, through) =>
      access.decide(action, published, through).then(() => unrestricted),
    decideAction: (action) => access.decideAction(action).then(() => unrestricted),
    seesWorkspace: async (_action, workspace) => catalog.namespaces.has(workspace),
    isUnrestricted: async () => true,
    requireService(action) {
      try {
        access.requireService(action);
      } catch (error) {
        if (!(error instanceof Challenge)) throw error;
      }
    },
  };
}

/** Leaves out the name, the address and the day only where no rule could tell two of them apart. */
function traitsOf(subject: Subject, { rules }: Policy): string {
  if (subject.isAdministrator) return 'administrator';
  const { user, address } = subject;
  return JSON.stringify([
    subject.implicitRole,
    user !== undefined && rules.index.mayName(user) && user,
    subject.roles,
    subject.instance,
    address === null ? null : rules.index.significantBits(address ?? ''),
    rules.hasDates && subject.date,
  ]);
}

function memoryOf(policy: Policy, catalog: Catalog): Memory {
  const byCatalog = remember(memories, policy, () => new WeakMap<Catalog, Memory>());
  return remember(byCatalog, catalog, (): Memory => ({
    classes: boundedByKeys(4_000_000),
    decisions: boundedByKeys(24_000_000),
    workspaces: boundedByKeys(2_000_000),
    unrestricted: boundedByKeys(1_000_000),
  }));
}

function contentsOf(catalog: Catalog): Map<string | undefined, Published[]> {
  return remember(contents, catalog, () => {
    const byWorkspace = new Map<string | undefined, Published[]>();
    for (const published of [...catalog.layers.values(), ...catalog.groups.values()]) {
      addTo(byWorkspace, published.workspace, published);
    }
    return byWorkspace;
  });
}

function boundedByKeys<V extends object | string>(bytes: number): LRUCache<string, V> {
  return new LRUCache<string, V>({ maxSize: bytes, sizeCalculation: (_, key) => key.length + 200 });
}

/** Names may hold any character, so each is led by its length. */
const delimited = (text = ''): string => `${text.length}:${text}`;

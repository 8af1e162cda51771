import { NONE, type Member } from '../declare/class-records.js';
import type { HandleKind } from '../declare/dependencies.js';
import { nameOf } from '../declare/keys.js';
import type { KindRecord, LifetimeRecord } from '../declare/scopes.js';
import type { Complaint } from '../errors/raise.js';
import type { Registration, Site, Space } from './site.js';

/** How a node's value is made. */
export type NodeKind =
  | 'class'
  | 'factory'
  | 'asyncFactory'
  | 'wrap'
  | 'value'
  | 'input'
  | 'alias'
  /** The object given to `injectInto`. */
  | 'target'
  /** An interceptor with its dependencies filled in. */
  | 'advice'
  | 'container'
  | 'missing'
  /** The rest have no name, and do not appear in paths. */
  | 'handle'
  | 'weaving'
  | 'constant'
  | 'argument'
  | 'consumer'
  | 'fault';

/** What is true of a node or of something that it leads to. */
export const BROKEN = 1;
/** It needs a scope of any kind. */
export const SCOPED = 2;
/** A dependency may be created after its consumer, so the order of creation is not the order of need. */
export const DEFERS = 4;
/** Building it may have to wait. */
export const MAY_WAIT = 8;
/** Building it will have to wait, unless the async services are cached. */
export const ASYNC = 16;
/** It is `Consumer`, or a handle or alias of it. */
export const IS_CONSUMER = 32;
/** It is a transient that injects `Consumer`, or a handle or alias of one. */
export const WANTS_CONSUMER = 64;

/** Kinds of scope, none of which is open, and one of which must be. */
export type Need = KindRecord | readonly KindRecord[];

export interface Fault {
  /** Faults with one of the same subjects and the same topic are one problem. */
  readonly subjects: readonly unknown[];
  readonly topic: string;
  /** The complaint, and the nodes that continue the path. Hints are looked for only if `askedAt` is given. */
  explain(askedAt?: Site, consumer?: string): readonly [Complaint, (readonly Node[])?];
}

/** A member, and which of the node's dependencies are its own. */
export type MemberPlan = readonly [member: Member, start: number, end: number];

/** Services that need each other through fields, in an order in which their constructors can run. */
export interface FieldCycle {
  readonly services: readonly Node[];
  readonly nodes: ReadonlySet<Node>;
}

/** One dependency as linked at one site. How it is made (`kind`) is apart from where it is cached (`lifetime`, `site`). */
export class Node {
  /** The parameters, then the members' dependencies, then the weaving if there is one. */
  deps: readonly Node[] = NONE;
  arity = 0;
  members: readonly MemberPlan[] = NONE;
  /** A class's `@PostConstruct` and `@PreDestroy` methods. */
  hooks: readonly Member[] = NONE;
  destroyers: readonly Member[] = NONE;
  handle: HandleKind | undefined = undefined;
  /** A constant, the position of an argument, the record of a handle, a weave, or the names of `byName`. */
  data: unknown = undefined;

  flags = 0;
  /** The node's own need, and all that it leads to. */
  need: Need | undefined = undefined;
  needs: readonly Need[] = NONE;
  /** -1 until it has been checked. */
  depth = -1;
  fault: Fault | undefined = undefined;
  cycle: FieldCycle | undefined = undefined;
  /** The engines' own. */
  routine: unknown = undefined;

  constructor(
    /** The linking that made it, until it has proved sound. A broken node is linked afresh next time. */
    public draft: object | undefined,
    readonly kind: NodeKind,
    readonly site: Site,
    readonly space: Space,
    readonly key?: unknown,
    readonly lifetime: LifetimeRecord = 'transient',
    readonly registration?: Registration,
  ) {}

  /** Undefined for the nodes that paths and pictures leave out. */
  get name(): string | undefined {
    if (this.key === undefined) return undefined;
    const name = nameOf(this.key);
    return this.kind === 'wrap' ? `wrap(${name})` : this.kind === 'advice' ? `intercept(${name})` : name;
  }

  /** What messages and pictures call the lifetime. */
  get label(): string {
    const { kind, lifetime } = this;
    if (kind === 'container') return 'value';
    if (kind === 'value' || kind === 'input' || kind === 'alias' || kind === 'missing') return kind;
    return typeof lifetime === 'string' ? lifetime : lifetime.name;
  }

  /** It builds nothing when it is injected, so it can break a cycle. */
  get defers(): boolean {
    const { handle } = this;
    return handle !== undefined && handle !== 'optional' && handle !== 'all' && handle !== 'owned';
  }

  /** It is its only dependency under another name. */
  get forwards(): boolean {
    return this.kind === 'alias' || (this.handle === 'optional' && this.deps.length > 0);
  }

  /** It makes or supplies an instance of its own, where other nodes pass theirs along. */
  get isService(): boolean {
    return this.key !== undefined && this.kind !== 'alias';
  }

  /** The member that the dependency at `index` is for. */
  memberAt(index: number): MemberPlan | undefined {
    return this.members.find(([, start, end]) => index >= start && index < end);
  }
}

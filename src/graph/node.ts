// The linked graph. A node is one dependency as linked at one site, and its kind says how its value is made.
import type { Weave } from '../declare/aspects.js';
import type { Member } from '../declare/class-records.js';
import type { DepRecord, HandleKind } from '../declare/dependencies.js';
import type { KindRecord, LifetimeRecord } from '../declare/scopes.js';
import type { Class } from '../declare/types.js';
import type { Complaint } from '../errors/raise.js';
import type { Registration, View } from './bindings/registration.js';
import type { Site } from './bindings/site.js';

// Flags spread from a dependency to its consumers, so `get` can judge a whole graph by testing one node.
/** It has a fault. */
export const BROKEN = 1;
/** It needs a scope of any kind. */
export const SCOPED = 2;
/** A dependency may be created after its consumer, so the order of creation is not the order of need. */
export const BUILT_OUT_OF_ORDER = 4;
/** Building it may have to wait. */
export const MAY_WAIT = 8;
/** Building it will have to wait, unless the async services are cached. */
export const ASYNC = 16;
/** It is `Consumer`, or a handle or alias of it. */
export const IS_CONSUMER = 32;
/** It is a transient that injects `Consumer`, or a handle or alias of one. */
export const WANTS_CONSUMER = 64;
/** It puts something with a commit or rollback hook into the scope that asks for it. */
export const COMMITS = 128;
/** It would be linked otherwise if a key that is unbound became bound. */
export const DEPENDS_ON_UNBOUND = 256;

/** Kinds of scope, none of which is open, and one of which must be. */
export type Need = KindRecord | readonly KindRecord[];

export interface Fault {
  /** Faults with one of the same subjects and the same topic are one problem. */
  readonly subjects: readonly unknown[];
  readonly topic: string;
  /** The complaint, and the nodes that continue the path. Hints are looked for only if `askedAt` is given. */
  explain(askedAt?: Site, consumer?: string): readonly [Complaint, (readonly Node[])?];
}

/** Services that need each other through fields, in an order in which their constructors can run. */
export interface FieldCycle {
  readonly services: readonly ServiceNode[];
  /** The services, and the aliases and collections between them. */
  readonly loop: ReadonlySet<Node>;
}

/** What every node has. */
export interface NodeBase {
  /** Whose containers keep the instance and supply its dependencies. */
  readonly site: Site;
  readonly lifetime: LifetimeRecord;
  /** The key that was looked up for it, if any. */
  key: unknown;
  deps: readonly Node[];

  // The rest is filled in by the check.
  flags: number;
  /** The node's own need, and every need that it leads to. */
  ownNeed: Need | undefined;
  needs: readonly Need[];
  /** How many services lie on the longest path from here; -1 until it has been checked. */
  depth: number;
  fault: Fault | undefined;
  cycle: FieldCycle | undefined;
  /** For a list: the composite that it has left out. */
  leftOut?: Node;
  /** The linker that made it, until it has proved sound. A broken node is linked afresh each time. */
  madeBy: object | undefined;
  /** When it last agreed with the bindings, by `clock`; -1 once it is known not to. */
  validAt: number;
}

interface Registered extends NodeBase {
  readonly registration: Registration;
  /** How many of `deps` are parameters. The members' dependencies follow, and then the weaving if there is one. */
  arity: number;
  /** The decorated members of the class, where linking knows the class. */
  members: readonly Member[];
}

/** An injected field or method, and which of the node's dependencies are its own. */
export interface MemberInjection {
  readonly member: Member;
  readonly from: number;
  readonly to: number;
}

/** An instance of a class. A `product` is built by an assisted factory, and `existing` is given to `injectInto`. */
export interface ClassNode extends Registered {
  readonly kind: 'class' | 'product' | 'existing';
  readonly target: Class;
  injections: readonly MemberInjection[];
}

/** The result of a function. The first dependency of a `wrap` is the service inside it. */
export interface FunctionNode extends Registered {
  readonly kind: 'factory' | 'asyncFactory' | 'wrap' | 'interceptor';
}

/** An object that belongs to someone else: a bound value, an input of a scope, or what a fallback gives. */
export interface SuppliedNode extends Registered {
  readonly kind: 'value' | 'input' | 'external';
}

/** Another name for its only dependency. */
export interface AliasNode extends Registered {
  readonly kind: 'alias';
}

/** `lazy()`, `all()`, `factory()` or one of their kin. Its dependencies are what it leads to. */
export interface HandleNode extends NodeBase {
  readonly kind: 'handle';
  handle: HandleKind;
  readonly record: DepRecord;
  readonly view: View;
}

/** A key that is unbound, and may be. */
export interface AbsentNode extends NodeBase {
  readonly kind: 'absent';
  readonly otherwise: unknown;
}

export interface ConstantNode extends NodeBase {
  readonly kind: 'constant';
  readonly constant: unknown;
}

/** A `value()` among the `deps` of a child's binding. Children share nodes, so each container supplies its own. */
export interface ChildConstantNode extends NodeBase {
  readonly kind: 'childConstant';
  readonly listedBy: Registration;
  readonly position: number;
}

/** An argument of the call of an assisted factory. */
export interface ArgumentNode extends NodeBase {
  readonly kind: 'argument';
  readonly position: number;
}

/** Puts interceptors, which are its dependencies, around the methods of an object. */
export interface WeavingNode extends NodeBase {
  readonly kind: 'weaving';
  readonly weave: Weave;
}

/** The keys `Container` and `Consumer`. */
export interface BuiltInNode extends NodeBase {
  readonly kind: 'container' | 'consumer';
}

/** A key that nothing binds, or another reason why a dependency cannot be linked. */
export interface FaultNode extends NodeBase {
  readonly kind: 'missing' | 'fault';
}

/** The nodes that make or supply an instance of their own. */
export type ServiceNode = ClassNode | FunctionNode | SuppliedNode;

export type RegisteredNode = ServiceNode | AliasNode;

export type Node =
  | RegisteredNode
  | HandleNode
  | AbsentNode
  | ConstantNode
  | ChildConstantNode
  | ArgumentNode
  | WeavingNode
  | BuiltInNode
  | FaultNode;

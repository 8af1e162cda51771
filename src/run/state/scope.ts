// The state of running containers. These types all lead to each other, so they share a file.
import { NONE, type Member } from '../../declare/class-records.js';
import type { Item } from '../../graph/bindings/items.js';
import type { Site } from '../../graph/bindings/site.js';
import { forwards } from '../../graph/node-facts.js';
import { ASYNC, MAY_WAIT, SCOPED, type Node, type ServiceNode } from '../../graph/node.js';
import { FOR_SCOPE, type Context } from './context.js';
import type {
  Disposal,
  DisposalEntry,
  Era,
  Holding,
  Kept,
  Layout,
  Marker,
  Participant,
  Replaced,
  Slot,
} from './records.js';

/** Makes a node's value in a scope. `args` are the arguments of a factory call, or the object given to `injectInto`. */
export type Make = (scope: ScopeState, context: Context, args?: readonly unknown[]) => unknown;

/** What the class of a finished object means for it. See `build/profiles.ts`. */
export interface Profile {
  readonly prototype: object | null;
  readonly members: readonly Member[];
  /** Present if such objects are intercepted, and linking could not know it. Its only dependency is the weaving. */
  readonly lateWeaving: Node | undefined;
}

/** How to get the value of one node. Like the node, it is shared by every container at its site. */
export class Resolver<N extends Node = Node> {
  /** True for a constant, and for a root singleton that is built. */
  isReady = false;
  readyValue: unknown = undefined;
  /** The closure, and what a call from outside runs: the closure again, or generated code. */
  make!: Make;
  entryPoint!: Make;
  /** The resolvers of the dependencies that are built along with it, with aliases skipped. */
  dependencies: readonly Resolver[] = NONE;
  /** Where a scope caches the instance, and the context of that instance's dependencies. */
  slot: Slot | undefined = undefined;
  innerContext = FOR_SCOPE;
  /** How often it was called from outside; -1 once nothing is left to decide about it. */
  calls = 0;
  /** How often it was found by linking, for want of a route. */
  lookups = 0;
  /** Whether `make` does more than its node says, so that nothing may skip or inline it. */
  mustCallMake = false;
  /** The profile of its latest result, and those of earlier ones. */
  profile: Profile | undefined = undefined;
  profiles: WeakMap<object, Profile> | undefined = undefined;
  readonly needsScope: boolean;
  readonly mayWait: boolean;
  /** Whether `get` must first look for async work that is unfinished. */
  looksAhead: boolean;

  constructor(readonly node: N) {
    this.needsScope = (node.flags & SCOPED) > 0;
    this.mayWait = (node.flags & MAY_WAIT) > 0;
    this.looksAhead = (node.flags & ASYNC) > 0;
  }

  /** Its value in a scope, by way of the closures. */
  valueIn(scope: ScopeState, context: Context, args?: readonly unknown[]): unknown {
    return this.isReady ? this.readyValue : this.make(scope, context, args);
  }

  becomeConstant(value: unknown): void {
    this.isReady = !this.mustCallMake;
    this.readyValue = value;
    // The closures that built a singleton take more room than most instances do.
    if (this.isReady) this.make = this.entryPoint = () => value;
  }
}

export type ServiceResolver = Resolver<ServiceNode>;

/** The resolver behind an alias. */
export const behindAlias = (resolver: Resolver): Resolver =>
  forwards(resolver.node) && !resolver.mustCallMake ? resolver.dependencies[0]! : resolver;

/** A call of `run`, or a request, that `stop()` waits for. */
export interface RunningWork {
  readonly scope: ScopeState;
  readonly describe: () => string;
  /** Set while `stop()` waits for it. */
  onEnd?: (() => void)[];
}

/** What earlier folders of `run/` need from later ones, which they cannot import. */
export interface Upcalls {
  readonly resolverOf: (node: Node) => Resolver;
  /** The public object for a scope. */
  readonly containerFor: (scope: ScopeState) => unknown;
  /** Brings a scope up to date with the calls of `add()` and `replace()` that it has not seen. */
  readonly catchUp: (scope: ScopeState) => void;
  readonly countCall: (resolver: Resolver, tree: Tree) => void;
  readonly disposeSoon: (scope: ScopeState) => void;
}

/** What a root and all the containers below it have in common. */
export class Tree {
  /** How often `add()` or `replace()` has been called anywhere in the tree. */
  changeCount = 0;
  /** The keys that got another meaning while scopes could have cached the old one. */
  replacedKeys: Set<unknown> | undefined = undefined;
  /** Whether scopes record every object that they own in the shared set. See `build/ownership.ts`. */
  claimsAll = false;
  /** The same for objects with lifecycle hooks. See `build/participants.ts`. */
  notesAllHooked = false;
  readonly runningWork = new Set<RunningWork>();
  /** The root has a layout of its own, or its singletons would make every plain scope larger. */
  readonly rootLayout: Layout = { slotCount: 0, slotsByService: new WeakMap() };

  constructor(
    readonly upcalls: Upcalls,
    readonly codegen: boolean | undefined,
  ) {}
}

/** Leads from a key to its resolver. */
export interface Route {
  readonly askedKey: unknown;
  readonly resolver: Resolver;
  /** The route that was taken after this one, the last time. */
  successor: Route;
}

const NO_KEY = {};

/** Without arguments: a route that no key takes, to stand before the first. */
export function newRoute(askedKey: unknown = NO_KEY, resolver?: Resolver): Route {
  const route = { askedKey, resolver, successor: undefined as unknown } as Route;
  return (route.successor = route);
}

/** What the containers at one site have in common. */
export class SiteState {
  /** The route for each key that is often asked for, and the one that was taken last. See `calls/routes.ts`. */
  readonly routes = new Map<unknown, Route>();
  latestRoute = newRoute();
  /** By `clock`, the last change that the routes have seen. */
  routedAt = 0;
  /** Where the latest scope of a kind, and the latest child, were opened. */
  latestScopeSite: SiteState | undefined = undefined;
  latestChildSite: SiteState | undefined = undefined;
  readonly level: number;
  readonly layout: Layout;

  constructor(
    readonly site: Site,
    readonly tree: Tree,
    /** For a copy that a change has made: the layout of the original, which open scopes go on using. */
    readonly sharedLayout?: Layout,
  ) {
    this.level = site.level;
    // The inputs of a kind of scope take the first slots.
    this.layout = sharedLayout ?? { slotCount: site.kind?.keys.length ?? 0, slotsByService: new WeakMap() };
    siteStates.set(site, this);
  }
}

const siteStates = new WeakMap<Site, SiteState>();

export const stateOfSite = (site: Site): SiteState =>
  siteStates.get(site) ?? new SiteState(site, stateOfSite(site.parent!).tree);

/** What few scopes need. It is apart from the rest so that opening a scope allocates less. */
class ScopeExtras {
  /** The instances whose slots have no index, and more about the slots that hold `BUSY`. See `slots.ts`. */
  unindexed?: Map<Slot, unknown>;
  unindexedNotes?: WeakMap<Slot, object | undefined>;
  notes: unknown[] | undefined = undefined;
  /** How many creations, hooks and disposers are under way, and who waits for them to end. */
  busyCount = 0;
  listeners: (() => void)[] | undefined = undefined;
  /** How many of those are hooks and disposers, which are awaited even if the scope is `CUT_OFF`. */
  hookCount = 0;
  /** The `owned()` that opened this scope. */
  openedBy?: Node;
  /** The scopes that `owned()` opened here, each with the entry that came before it. */
  ownedScopes?: Map<ScopeState, DisposalEntry | undefined>;
  /** The instances that are yet to commit or roll back, and those with start or stop hooks. */
  unsettled?: Participant[];
  startable?: Participant[];
  /** What `unsettled` held when the scope began to settle. */
  settled?: Participant[];
  /** The singletons and the forced lazies that a change would have to consider, and has not seen yet. */
  newSingletons?: Set<Node>;
  newLazies?: Holding[];
  /** What changes to this container have replaced, for the scopes below it to catch up with. */
  replaced?: WeakMap<Marker, Replaced[]>;
  /** What handles, and services under way, at this site were given in place of what they were linked to. */
  lateDependencies?: WeakMap<Node, Set<Node>>;
  /** By key: instances that stay in use here although the key has been replaced. */
  kept?: Map<unknown, Kept[]>;
  /** The call of `start()` that is under way, and whether one has succeeded. */
  starting?: Promise<void>;
  hasStarted?: boolean;
  /** The call of `stop()`. */
  stopping?: Promise<void>;
}

/** Up to this many slots are reserved at once. Beyond it they are added on use, so that opening a scope stays cheap. */
const RESERVED_SLOTS = 32;

/** The state of one container: a root, a scope or a child. */
export interface ScopeState {
  siteState: SiteState;
  readonly parent: ScopeState | undefined;
  /** The level of the site that it opens; -1 for a plain scope, which stays at its parent's. */
  readonly opensLevel: number;
  /** The items of a root or a child, with their values and functions. */
  items: readonly Item[];
  /** See `status.ts`. */
  status: number;
  /** Inputs first, then cached instances. See `slots.ts`. */
  slots: unknown[];
  container: unknown;
  /** How far it has caught up with changes. */
  era: Era;
  extras: ScopeExtras | undefined;

  // Its disposal list. See `entries.ts` and `attached-scopes.ts` in `disposal/`.
  /** The entry to be disposed first: the latest, until they are put in order. */
  firstEntry: DisposalEntry | undefined;
  /** Attached children are a linked list, since one joins and leaves for each request. */
  lastChild: ScopeState | undefined;
  earlierSibling: ScopeState | undefined;
  laterSibling: ScopeState | undefined;
  disposal: Disposal | undefined;
}

/** A literal and not a class, since V8 fills one in a single step wherever it is made. */
export function newScopeState(
  siteState: SiteState,
  parent: ScopeState | undefined,
  opensLevel: number,
  items: readonly Item[],
): ScopeState {
  const { slotCount } = siteState.layout;
  return {
    siteState,
    parent,
    opensLevel,
    items,
    status: 0,
    slots: new Array<unknown>(slotCount <= RESERVED_SLOTS ? slotCount : 0),
    container: undefined,
    era: parent === undefined ? { isPast: false, marker: {} } : parent.era,
    extras: undefined,
    firstEntry: undefined,
    lastChild: undefined,
    earlierSibling: undefined,
    laterSibling: undefined,
    disposal: undefined,
  };
}

export const extrasOf = (scope: ScopeState): ScopeExtras => (scope.extras ??= new ScopeExtras());

// State that every copy of the package in a process shares, so that each accepts the classes and tokens of the others.
// Other versions read these records: add to them, but never change what a property means.
import type { ClassRecord, Member } from './records.js';
import type { Weaver } from './weave.js';

interface Shared {
  /** What decorators said of a class and its constructor: by class, and by prototype for the wrappers of a class. */
  readonly classes: WeakMap<object, ClassRecord>;
  /** What decorators said of members, by class and by prototype or, for standard decorators, by metadata object. */
  readonly members: WeakMap<object, Member[]>;
  /** Objects that a container has undertaken to dispose. */
  readonly claimed: WeakSet<object>;
  /** Objects that no factory comes to own by returning them. */
  readonly exempt: WeakSet<object>;
  /** The tokens that `named()` made, by key and name. */
  readonly namedObjects: WeakMap<object, Map<unknown, WeakRef<object>>>;
  readonly namedPrimitives: Map<unknown, Map<unknown, WeakRef<object>>>;
  /** Set by the first aspect or interceptor, so that a program without any does not bundle the code. */
  weaver: Weaver | undefined;
}

export const shared: Shared = ((globalThis as unknown as Record<symbol, Shared>)[Symbol.for('tenon-di')] ??= {
  classes: new WeakMap(),
  members: new WeakMap(),
  claimed: new WeakSet(),
  exempt: new WeakSet(),
  namedObjects: new WeakMap(),
  namedPrimitives: new Map(),
  weaver: undefined,
});

// Compilers give standard decorators a metadata object, and make `using` work, only where these symbols exist.
for (const name of ['metadata', 'dispose', 'asyncDispose']) {
  (Symbol as unknown as Record<string, symbol>)[name] ??= Symbol.for(`Symbol.${name}`);
}

export const { dispose: DISPOSE, asyncDispose: ASYNC_DISPOSE } = Symbol;

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function';

/** A property of anything. It asks before it reads, since a proxy may throw on an unknown property. */
export const peekAt = (value: unknown, name: string | symbol): unknown =>
  isObject(value) && name in value ? (value as Record<string | symbol, unknown>)[name] : undefined;

/** The container's own proxies say that they have this, and so does any proxy around one. */
export const STAND_IN = Symbol.for('tenon-di.stand-in');

export const isAsyncFunction = (value: unknown): boolean =>
  (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'AsyncFunction';
